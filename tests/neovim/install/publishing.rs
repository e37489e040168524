//! What `make publish` and `make dist` hand out.

use std::process::Output;

use super::site::Site;
use crate::support::child::ROOT;

const REFS: &str = "git -C origin.git for-each-ref refs/engines";

fn complaint(output: &Output) -> String {
    assert!(!output.status.success());
    String::from_utf8_lossy(&output.stderr).into()
}

#[test]
fn sources_that_are_not_committed_are_refused() {
    let site = Site::new();
    let make = |arguments: &[&str]| {
        site.command("make").args(["-C", "work", "publish"]).args(arguments).output().unwrap()
    };
    assert!(complaint(&make(&[])).contains("REMOTE=origin"));
    assert!(complaint(&make(&["REMOTE=../origin.git", "TARGET=vax"])).contains("TARGET is one of"));
    for name in ["src/lib.rs", "src/new.rs", "Cargo.lock"] {
        site.sh(&format!("echo >>work/{name}"));
        assert!(complaint(&make(&["REMOTE=../origin.git"])).contains(&format!("{name} is not committed")));
        site.commit();
    }
    let edit = "open('build.rs', 'a').write('\\n')";
    assert!(
        complaint(&site.try_to_publish(&site.path("engine"), "", edit)).contains("build.rs is not committed")
    );
    site.sh("touch work/src/table.txt");
    site.commit();
    assert!(complaint(&make(&["REMOTE=../origin.git"])).contains("src/table.txt would not change the key"));
    assert_eq!(site.sh(REFS), "");
}

#[test]
fn a_ref_is_never_replaced_and_only_the_engines_sources_make_a_new_one() {
    let site = Site::new();
    let other_build = "targets.output('git', 'push', '../origin.git', 'HEAD:' + publish.ref(target))";
    assert!(site.try_to_publish(&site.path("engine"), "", other_build).status.success());
    let first = site.sh(REFS);
    assert!(first.starts_with(&site.sh("git -C work rev-parse HEAD")));

    site.sh("echo >>work/build.lua");
    site.commit();
    assert!(site.try_to_publish(&site.path("engine"), "", "sys.exit('it compiles')").status.success());
    assert_eq!(site.sh(REFS), first);
    site.sh("echo >>work/src/lib.rs");
    site.commit();
    site.publish();
    assert_eq!(site.sh(REFS).lines().count(), 2);
    assert_eq!(site.sh("git clone -q origin.git clone; git -C clone for-each-ref refs/engines"), "");
}

#[test]
fn a_packed_copy_has_the_licences_and_the_commit() {
    let site = Site::new();
    // Cargo reads the whole manifest, and so looks for the example that it names.
    site.sh(&format!("cd '{ROOT}'; cp -R doc tests LICENSE README.md \"$SITE/work\""));
    site.commit();
    let notice = site.sh(r#"cd work; PYTHONPATH=scripts/release python3 -B -c \
        "import dist, targets; dist.pack(targets.ROOT / '../engine', targets.host())"
        tar -xzf target/dist/*.tar.gz -C ..; cd ..; mv whittle.nvim 'plug in'; cat 'plug in/bin/NOTICE'"#);
    let commit = format!("commit: {}\n", site.sh("git -C work rev-parse HEAD"));
    for words in [&commit, "GNU LESSER GENERAL PUBLIC LICENSE", "GNU GENERAL PUBLIC LICENSE", "  tokio 1."] {
        assert!(notice.contains(words), "{words}");
    }
    assert!(!notice.contains("proptest"));
    site.editor().expect_engine();
}
