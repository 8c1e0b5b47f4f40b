//! What the views do about an alarm that cannot be delivered outside the terminal.

use super::Driver;
use crate::tui::app::{App, Effect};
use crate::workspace::{AlarmScheduler, Notifier};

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

#[test]
fn leaving_the_banner_settles_its_alarm_for_the_next_run_at_once() {
    let files = [("a.cal", "event 2026-03-11 10:15 1h \"Review\" !15m { url: \"https://zoom.us/j/1\" }")];
    for key in ["<Esc>", "s", "o"] {
        let (mut driver, state) = (Driver::with(&[&files], ""), tempfile::tempdir().unwrap());
        driver.app.settings.state_directory = Some(state.path().into());
        driver.app.alarm_scheduler = AlarmScheduler::new(&driver.app.settings);
        driver.app.tick(driver.app.now.plus(60));
        driver.shows("Alarm: Review").keys(key).lacks("Alarm: Review");
        let App { workspace, settings, now, .. } = &driver.app;
        let calendars: Vec<_> = workspace.calendars().collect();
        assert!(AlarmScheduler::new(settings).due(&calendars, *now, settings).is_empty(), "{key}");
    }
}
