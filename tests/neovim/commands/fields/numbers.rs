//! Decimals, formats and the counters that remember.

use crate::support::{editor, examples, refusals};

#[test]
fn decimals_are_exact() {
    examples(
        &mut editor(""),
        &[
            ("1.50 0.1 -0.2 .5", r":Whittle s/\S\+/\#{$0+0.2}/g", "1.70 0.3 0.0 0.7"),
            ("24 32 1", r":Whittle s/\d\+/\#{$0/16.0}/g", "1.5 2 0.0625"),
            (
                "2",
                r":Whittle s/2/\#{$0/3} \#{$0/3.0} \#{1.5*1.5} \#{0*1.50} \#{5.5%2}/",
                "0 0.6666666667 2.25 0.00 1.5",
            ),
        ],
    );
}

#[test]
fn formats_round_and_pad() {
    examples(
        &mut editor(""),
        &[
            ("2.675 -2.5 -0.001 7", r":Whittle s/\S\+/\#{$0:.2}/g", "2.68 -2.50 0.00 7.00"),
            ("-2.5", r":Whittle s/.*/\#{$0:.0} \#{$0:06.2} \#{$0:6.1} \#{n:02d}/", "-3 -02.50   -2.5 01"),
            ("img009 x07 9 -010", r":Whittle s/-\=\d\+/\#{$0+1:=}/g", "img010 x08 10 -009"),
        ],
    );
}

#[test]
fn a_declined_replacement_is_not_counted() {
    examples(
        &mut editor(""),
        &[
            ("a b a a", r":Whittle s/\a/\#{tally($0)}\#{tally($0)}/g", "11 11 22 33"),
            ("a a a", r":Whittle s/a/\#{tally($0)}/gc<CR>yny", "1 a 2"),
            ("1 2 2 2 1 3", r":Whittle s/\d/\#{outline($0)}/gc<CR>yyna", "1 1.1 2 1.2 2 2.0.1"),
        ],
    );
}

#[test]
fn a_bad_number_names_its_line() {
    refusals(&[
        ("1⏎1.2.3", r"%Whittle s/.*/\#{$0+1}/", "line 2: `1.2.3` is not a number"),
        ("1.5", r"Whittle s/.*/\#{$0/0.0}/", "line 1: 1.5 / 0.0 is a division by zero"),
        ("0.0000000000000001", r"Whittle s/.*/\#{$0*$0}/", "overflows"),
        ("1.5", r"Whittle s/.*/\#{$0:x}/", "1.5 is not a whole number"),
        ("0", r"Whittle s/.*/\#{outline($0)}/", "0 is no depth"),
        ("1", r"Whittle s/.*/\#{n:.x}/", "expected a format"),
    ]);
}
