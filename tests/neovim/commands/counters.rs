//! Options after a bare `sub`, and counting anew with `per=`.

use crate::support::{editor, examples};

#[test]
fn a_bare_sub_takes_options() {
    examples(
        &mut editor(""),
        &[
            ("x x⏎x x", ":Whittle s/x/y/<CR>j:Whittle sub nth=2<CR>", "y x⏎x y"),
            ("x x⏎x x x", ":Whittle s/x/y/<CR>j:Whittle sub g 1 nth=2..<CR>", "y x⏎x y y"),
            // `per` is not the flags `p`, `e` and `r`, of which the last would take the search for `q`.
            ("x x⏎x x q", ":Whittle s/x/y/<CR>/q<CR>:Whittle sub per=line nth=2<CR>", "y x⏎x y q"),
            ("ab⏎a-b", ":Whittle s/ab/y/<CR>j:Whittle sub skip=/-/<CR>", "y⏎y"),
        ],
    );
    editor("x").ex("Whittle sub nth=2").expect_error("no previous substitution");
    editor("x x").ex("Whittle s/x/y/").ex("Whittle sub nht=2").expect_error("unknown option `nht=`");
}
