//! Names as people have them: with acronyms, digits and letters of any language.

use crate::support::{editor, examples};

#[test]
fn styles_keep_digits_and_add_no_marks() {
    examples(
        &mut editor(""),
        &[
            ("ˇK8S", "{case-kebab}", "k8s"),
            ("ˇi18n_key", "{case-constant}..", "I18N_KEY"),
            ("ˇlast_name_1", "{case-kebab}{case-constant}", "LAST_NAME_1"),
            ("ˇİZMİR", "{case-pascal}", "İzmir"),
            ("ˇgrößeMaß", "{case-constant}", "GRÖSSE_MASS"),
            ("ˇπρωτεΐνη", "{case-constant}.", "ΠΡΩΤΕΪΝΗ"),
            ("ˇΟΔΟΣ_ΜΑΣ", "{case-camel}", "οδοςΜας"),
            ("ˇredFox", "{case-title}", "Red Fox"),
            ("ˇredFox", "{case-words}", "red fox"),
            ("ˇredFox", "{case-dot}", "red.fox"),
        ],
    );
}

#[test]
fn a_selection_becomes_one_name_on_each_line() {
    examples(
        &mut editor(""),
        &[
            ("ˇred fox ran", "vee{case-snake}", "ˇred_fox ran"),
            ("ˇ  red fox;⏎⏎a.b  é ", "Vjj{case-camel}", "  redFox;⏎⏎aBÉ "),
            ("ˇa b c⏎d e f", "vll{case-pascal}j.", "AB c⏎DE f"),
            ("1 ˇa b c⏎⏎2 d é f", "<C-v>jjll{case-constant}", "1 A_B c⏎⏎2 D_É f"),
            ("ˇa b⏎c d e⏎f", "<C-v>jj${case-kebab}", "a-b⏎c-d-e⏎f"),
            ("a ˇb c⏎d e", "vj0{case-snake}u", "a b c⏎d e"),
        ],
    );
}

#[test]
fn no_case_key_is_taken_in_visual_mode() {
    editor("ˇaB cD")
        .config("{ keys = true }")
        .expect_that("maparg('crs', 'x')", "")
        .keys("cr $cr.")
        .expect("a b c.d");
}

#[test]
fn rename_knows_acronyms_digits_phrases_and_punctuation() {
    examples(
        &mut editor(""),
        &[
            ("k8s_host K8S_HOST", ":Whittle rename /k8s/kube/", "kube_host KUBE_HOST"),
            ("XMLParser xmlFile XmlTag", ":Whittle rename /xml/JSON/", "JSONParser jsonFile JsonTag"),
            ("getURL", ":Whittle rename /URL/URI/", "getURI"),
            ("getURL", ":Whittle rename /url/address/", "getAddress"),
            ("Tools.makeId()", ":Whittle rename /Tools.makeId()/makeId()/", "makeId()"),
            (
                "Lhs lhs LHS myLhs",
                ":Whittle rename /lhs/left-hand side/",
                "Left-hand side left-hand side LEFT-HAND SIDE myLeftHandSide",
            ),
            ("Red fox, Red Fox", ":Whittle rename /red fox/old cat/", "Old cat, Old Cat"),
            ("x uˇserId USER_ID", ":Whittle rename //userKey/", "x userKey USER_KEY"),
            ("größe GRÖSSE GRÖẞE grösse", ":Whittle rename /größe/size/", "size SIZE SIZE grösse"),
            ("İzmir izmir", ":Whittle rename /İZMİR/x_y/", "XY x_y"),
            ("item1 ITEM_1 item-1 item12", ":Whittle rename /item_1/row_2/", "row2 ROW_2 row-2 item12"),
        ],
    );
}

#[test]
fn rename_needs_a_name_under_the_cursor() {
    editor(" + ").ex("Whittle rename //x/").expect_error("no name under the cursor").expect(" + ");
}
