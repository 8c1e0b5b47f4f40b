//! What the views do about an alarm that cannot be delivered outside the terminal.

use super::Driver;
use crate::tui::app::Effect;
use crate::workspace::Notifier;

/// Lets a minute pass, and returns how many bells have rung and how many deliveries have failed.
fn after_a_minute(driver: &mut Driver) -> (usize, usize) {
    driver.app.tick(driver.app.now.plus(60));
    let (sender, failures) = std::sync::mpsc::channel();
    let notifier = Notifier::new(&driver.app.settings.config, move |failure| sender.send(failure).unwrap());
    let mut bells = 0;
    for effect in std::mem::take(&mut driver.app.effects) {
        match effect {
            Effect::Bell => bells += 1,
            Effect::Announce(alerts) => notifier.announce(&alerts).unwrap().join().unwrap(),
            _ => {}
        }
    }
    (bells, failures.try_iter().count())
}

#[test]
fn retries_ring_no_bell_and_end_with_the_banner() {
    let files = [("a.cal", "event 2026-03-11 10:15 1h \"Review\" !15m")];
    let mut driver = Driver::with(&[&files], "notify_command = './no-such-program'");
    assert_eq!([after_a_minute(&mut driver), after_a_minute(&mut driver)], [(1, 1), (0, 1)]);
    driver.shows("Alarm: Review").keys("<Esc>");
    assert_eq!([(); 4].map(|()| after_a_minute(&mut driver)), [(0, 0); 4]);
    driver.lacks("Alarm: Review");
}
