//! What keys and clicks do.

mod changing;
mod dispatch;
mod history;
mod mouse;
mod transfer;

pub(super) use changing::{Deed, Extent, Request};
pub(super) use history::History;
