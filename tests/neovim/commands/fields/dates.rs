//! The fields `shift()` and `date()`.

use crate::support::{Editor, editor};

fn field(editor: &mut Editor, text: &str, call: &str) {
    println!("{text}   {call}");
    editor.text(text).ex(&format!(r"Whittle s/.*/\#{{{call}}}/"));
}

#[test]
fn a_shifted_time_is_spelt_as_it_was() {
    let mut editor = editor("");
    for (text, by, expected) in [
        ("00:01:59,500", "1.5", "00:02:01,000"),
        ("0:00:01.25", "-0.255", "0:00:00.99"),
        (" 9:59:59 ", "1", " 10:00:00 "),
        ("10:00", "-1.5, 'hour'", "08:30"),
        ("11:30:00 pm", "-12, 'hour'", "11:30:00 am"),
        ("12:59:00 PM", "1, 'minute'", "1:00:00 PM"),
        ("2028-02-28", "1, 'day'", "2028-02-29"),
        ("2026-01-31", "1, 'month'", "2026-02-28"),
        ("2028-02-29", "-1, 'year'", "2027-02-28"),
        ("2026-12-25", "2, 'week'", "2027-01-08"),
        ("2026-12-31T23:59:59.999999999+01:00", "0.000000001", "2027-01-01T00:00:00.000000000+01:00"),
        ("20260301T000000Z", "-1", "20260228T235959Z"),
        ("Mar  9 23:59:59", "1", "Mar 10 00:00:00"),
        ("Mar 10 00:00:00", "-1", "Mar  9 23:59:59"),
        ("Dec 31 12:00:00", "1, 'day'", "Jan  1 12:00:00"),
        ("Feb 29 12:00:00", "1, 'day'", "Mar  1 12:00:00"),
        ("31/Mar/2026:09:59:07 -0700", "1, 'day'", "01/Apr/2026:09:59:07 -0700"),
        ("Sun Mar 01 09:59:07.123456 2026", "-1, 'day'", "Sat Feb 28 09:59:07.123456 2026"),
        ("2026/03/01 00:00:00", "-1", "2026/02/28 23:59:59"),
    ] {
        field(&mut editor, text, &format!("shift($0, {by})"));
        editor.expect(expected);
    }
}

#[test]
fn date_spells_the_parts_that_a_timestamp_has() {
    let mut editor = editor("");
    for (text, format, expected) in [
        ("-0.5", "%F %T%.3f", "1969-12-31 23:59:59.500"),
        ("2026-03-01", "%d.%m.%Y é %H:%M", "01.03.2026 é 00:00"),
        ("01/Mar/2026:09:59:07 -0700", "%FT%T%z %s", "2026-03-01T09:59:07-0700 1772384347"),
        ("Mar  1 09:59:07", "%d/%m %R", "01/03 09:59"),
        ("15:04:05", "%-I:%M %p", "3:04 PM"),
    ] {
        field(&mut editor, text, &format!("date($0, '{format}')"));
        editor.expect(expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn date_agrees_with_strftime() {
    let mut editor = Editor::start(|command| {
        command.env("TZ", "UTC");
    });
    let format: String =
        "aAbBcCdDeFgGhHIjklmMpPrRsSTuUVwWxXyYzZ%".chars().map(|code| format!("%{code},")).collect();
    editor.given("call setline(1, range(0, 4000000000, 7654321))");
    let expected = editor.eval(&format!("getline(1, '$')->map({{_, line -> strftime('{format}', line)}})"));
    editor
        .ex(&format!(r"%Whittle s/.*/\#{{date($0, '{format}')}}/"))
        .expect_that("getline(1, '$')", &expected);
}

#[test]
fn what_cannot_be_worked_out_is_shown_and_changes_nothing() {
    let mut editor = editor("");
    for (text, call, words) in [
        ("soon", "shift($0, 1)", "`soon` is not a valid date or time"),
        ("12", "shift($0, 1)", "`12` is not a valid"),
        ("2026-02-30", "date($0, '%F')", "`2026-02-30` is not a valid"),
        ("2026-02-30 10:00:00", "shift($0, 1)", "`2026-02-30 10:00:00` is not a valid"),
        ("23:59:59", "shift($0, 1)", "`23:59:59` shifted by 1 second would pass midnight"),
        ("00:00:01,000", "shift($0, -1.5)", "`00:00:01,000` shifted by -1.5 seconds would go below zero"),
        ("10:00:00", "shift($0, 1, 'month')", "would pass midnight"),
        ("10:00:00", "shift($0, 0.5)", "would need a fraction of a second"),
        ("10:00", "shift($0, 1)", "would need seconds"),
        ("2026-03-01", "shift($0, 1, 'hour')", "would need a time of day"),
        ("2026-03-01", "shift($0, 0.5, 'month')", "part of a month"),
        ("2026-03-01", "shift($0, 8000, 'year')", "would leave the years"),
        ("2026-03-01 10:00:00", "shift($0, -9223372036854775807)", "would leave the years"),
        ("2026-03-01", "shift($0, 1, 'moon')", "no unit `moon`"),
        ("Feb 28 10:00:00", "shift($0, 1, 'day')", "depends on the year"),
        ("2026-03-01", "shift($0)", "two or three arguments"),
        ("10:00:00", "date($0, '%Y')", "`10:00:00` lacks a part"),
        ("0", "date($0, '%J')", "`%J` is no format"),
        ("1772384347000", "date($0, '%F')", "`1772384347000` is outside the calendar"),
    ] {
        field(&mut editor, text, call);
        editor.expect_error(words).expect(text);
    }
}
