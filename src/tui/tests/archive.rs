//! Importing an archive of several calendars.

use std::io::Write;

use super::Driver;

#[test]
fn the_calendars_of_an_archive_are_offered() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut archive = zip::ZipWriter::new(file.as_file());
    for (name, title) in [("Family", "Picnic"), ("Sport", "Rowing"), ("Work", "Audit")] {
        archive.start_file(format!("{name}.ics"), zip::write::SimpleFileOptions::default()).unwrap();
        let event = format!("BEGIN:VEVENT\nUID:{name}\nDTSTART:20260312\nSUMMARY:{title}\nEND:VEVENT");
        write!(archive, "BEGIN:VCALENDAR\nX-WR-CALNAME:{name}\n{event}\nEND:VCALENDAR\n").unwrap();
    }
    archive.finish().unwrap();
    let open = format!("i{}<Enter>", file.path().display());

    let mut driver = Driver::new("");
    driver.keys(&open).shows("Import which calendars?").shows("[ ] Sport (1 item)");
    driver.keys("j<Enter>").shows("1 added").shows("Rowing");
    driver.keys(&open).keys(" 3").shows("[x] Work").keys("<Enter>").shows("2 added").shows("Picnic");
    driver.keys(&open).keys("a<Enter>").shows("3 unchanged");
}
