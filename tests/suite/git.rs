//! Real git, set up with the lines of `docs/git.md`; and the null device as a picture.

use std::path::Path;
use std::process::Command;

use image::{Rgb, RgbImage};
use serde_json::json;

use crate::support::{Folder, project};

/// Noise, so that git takes no two sizes for versions of one file.
fn picture(width: u32, height: u32) -> RgbImage {
    let mut random = fastrand::Rng::with_seed((width * 100 + height).into());
    RgbImage::from_fn(width, height, |_, _| Rgb([0; 3].map(|_| random.u8(1..))))
}

fn manual() -> String {
    std::fs::read_to_string(project("docs/git.md")).unwrap()
}

/// The manual's first block of this kind.
fn block(kind: &str) -> String {
    let manual = manual();
    let (_, rest) = manual.split_once(&format!("```{kind}\n")).unwrap();
    rest.split("```").next().unwrap().to_owned()
}

struct Repository {
    files: Folder,
    home: Folder,
}

impl Repository {
    fn new() -> Self {
        let repository = Self {
            files: Folder::with(&[(".gitattributes", &block("gitattributes"))]),
            home: Folder::with(&[("config", "[user]\nname = test\nemail = test@example.org\n")]),
        };
        repository.run("git init");
        for line in block("sh").lines() {
            repository.run(line);
        }
        repository
    }

    /// With a pixel changed, an SVG recoloured, and pictures added, removed and renamed; all staged.
    fn with_changed_pictures() -> Self {
        let square = |color| {
            format!(
                r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"><rect width="2" height="2" fill="{color}"/></svg>"#
            )
        };
        let repository = Self::new();
        repository.save("changed.png", &picture(3, 4));
        repository.save("gone.png", &picture(9, 9));
        repository.save("old name.png", &picture(20, 20));
        repository.files.write("sub dir/é b.svg", square("red"));
        repository.files.write("z.txt", "before\n");
        repository.commit();

        let mut changed = picture(3, 4);
        changed.put_pixel(0, 0, Rgb([0; 3]));
        repository.save("changed.png", &changed);
        repository.save("added.png", &picture(4, 3));
        repository.run("git rm gone.png");
        repository.run("git mv 'old name.png' 'new name.png'");
        repository.files.write("sub dir/é b.svg", square("blue"));
        repository.files.write("z.txt", "after\n");
        repository.run("git add --all");
        repository
    }

    fn save(&self, name: &str, picture: &RgbImage) {
        picture.save(self.files.path(name)).unwrap();
    }

    fn commit(&self) {
        self.run("git add --all");
        self.run("git commit --message change");
    }

    /// Whether git succeeded, and what it printed.
    fn attempt(&self, line: &str) -> (bool, String) {
        let words = shlex::split(line).unwrap();
        let ours = Path::new(env!("CARGO_BIN_EXE_penrose")).parent().unwrap().to_owned();
        let usual = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&usual)));
        let mut git = Command::new(&words[0]);
        // In a hook, these would lead git to the repository that is being tested.
        for (name, _) in std::env::vars_os() {
            if name.to_string_lossy().starts_with("GIT_") {
                git.env_remove(name);
            }
        }
        git.args(&words[1..])
            .current_dir(self.files.path(""))
            .env("PATH", path.unwrap())
            .env("GIT_CONFIG_GLOBAL", self.home.path("config"))
            .env("GIT_CONFIG_NOSYSTEM", "1");
        let output = git.output().expect("these tests need git");
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        (output.status.success(), printed)
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        let (succeeded, printed) = self.attempt(line);
        assert!(succeeded, "{line}: {printed}");
        printed
    }
}

/// A command that the manual gives.
#[track_caller]
fn documented(command: &str) -> &str {
    assert!(manual().contains(&format!("`{command}`")), "{command}");
    command
}

#[track_caller]
fn assert_has(printed: &str, parts: &[&str]) {
    for part in parts {
        assert!(printed.contains(part), "{part:?} not in {printed}");
    }
}

#[track_caller]
fn assert_tells_every_change(printed: &str) {
    assert_has(printed, &Vec::from_iter(block("console").lines().skip(1)));
    assert_has(printed, &["sub dir/é b.svg: 4 pixels of 16 changed"]);
}

#[test]
fn diff_show_and_log_tell_every_changed_picture() {
    let repository = Repository::with_changed_pictures();
    for command in ["git diff HEAD", "git diff --cached", "git -C 'sub dir' diff HEAD"] {
        let printed = repository.run(command);
        assert_tells_every_change(&printed);
        assert_has(&printed, &["+after"]);
    }
    repository.commit();
    assert_tells_every_change(&repository.run(documented("git show --ext-diff")));
    let log = repository.run(documented("git log -p --ext-diff"));
    assert_tells_every_change(&log);
    assert_has(&log, &["gone.png: new picture, 9×9"]);
    let plain = documented("git diff --no-ext-diff --no-textconv");
    assert_has(&repository.run(&format!("{plain} HEAD~")), &["+<svg"]);
}

#[test]
fn difftool_compares_pictures_singly_or_as_folders() {
    let repository = Repository::with_changed_pictures();
    assert_tells_every_change(&repository.run("git difftool -y -t penrose HEAD"));

    let folders = documented("git difftool -d -t penrose");
    let (_, printed) = repository.attempt(&format!("{folders} HEAD"));
    assert_has(&printed, &["added.png", "gone.png", "1 pixel of 12", "4 pixels of 16"]);

    repository.attempt(&format!("{} HEAD", documented("git difftool -d -t penrose-report")));
    assert_has(&repository.files.text("changes.html"), &["changed.png", "data:image/png"]);

    repository.files.write(".gitattributes", "");
    let printed =
        repository.run("git difftool -y -t penrose HEAD -- added.png changed.png gone.png");
    assert_has(&printed, &["new picture, 4×3", "1 pixel of 12", "removed picture, 9×9"]);
}

#[test]
fn no_odd_file_stops_the_diff() {
    let repository = Repository::new();
    for name in ["-h.png", "--json.png", "broken.png", "z.png"] {
        repository.save(name, &picture(2, 2));
    }
    repository.commit();
    for name in ["-h.png", "--json.png", "z.png"] {
        repository.save(name, &picture(3, 2));
    }
    repository.files.write("broken.png", b"\x89PNG\r\n\x1a\n");
    let printed = repository.run(documented("git diff"));
    assert_has(&printed, &["-h.png: the sizes differ", "--json.png: the sizes differ"]);
    assert_has(
        &printed,
        &["broken.png: cannot be compared\nbroken.png: error", "z.png: the sizes differ"],
    );
}

#[test]
fn a_name_that_looks_like_a_flag_is_a_name() {
    let pictures =
        ["--threshold=1.png", "--ignore=a.png", "--allow-unseen=.png", "--.png", "--help", "--"];
    let repository = Repository::new();
    repository.files.write(".git/info/attributes", "/--help diff=picture\n/-- diff=picture\n");
    let change = |width, program: &str| {
        repository.save("z.png", &picture(width, 2));
        pictures
            .iter()
            .for_each(|name| repository.files.write(name, repository.files.bytes("z.png")));
        repository.files.write("--max-source-size=1.pen", program);
    };
    change(2, ":1N\n");
    repository.commit();
    change(3, ":2N\n");
    let assert_tells = |printed: &str, verdict: &str| {
        pictures.iter().for_each(|name| assert_has(printed, &[&format!("{name}: {verdict}")]));
    };
    for command in
        ["git diff", "git -c 'diff.picture.command=penrose git diff --allow-pixels 1' diff"]
    {
        let printed = repository.run(command);
        assert_tells(&printed, "the sizes differ");
        assert_has(&printed, &["-1N", "+2N"]);
    }

    repository.commit();
    repository.run("git mv -- --threshold=1.png --threshold=2.png");
    assert_has(
        &repository.run("git diff --cached"),
        &["--threshold=1.png => --threshold=2.png: no pixels"],
    );
    repository.run("git reset --hard");
    repository.run("git checkout -b other HEAD~");
    change(4, ":1N\n");
    repository.commit();
    repository.attempt("git merge -");
    assert_tells(&repository.run("git diff --cached"), "unmerged");

    repository.run("git reset --hard");
    repository.files.write(".git/info/attributes", "* !diff\n");
    change(5, ":1N\n");
    let printed = repository.run("git difftool -y -t penrose -- --.png");
    assert_has(&printed, &["the sizes differ"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_told_by_its_target_and_a_submodule_by_its_commit() {
    let repository = Repository::new();
    let link = |name: &str, target: &str| {
        let _ = std::fs::remove_file(repository.files.path(name));
        std::os::unix::fs::symlink(target, repository.files.path(name)).unwrap();
    };
    let commit_in_submodule = || {
        repository.run("git -C module.png commit --allow-empty --message change");
        repository.run("git -C module.png rev-parse HEAD").trim().to_owned()
    };
    repository.save("a.png", &picture(2, 2));
    repository.save("file.png", &picture(3, 3));
    link("link.png", "a.png");
    link("link.pen", "a.pen");
    repository.run("git init module.png");
    let old = commit_in_submodule();
    repository.commit();
    link("link.png", "nowhere.png");
    link("link.pen", "b.pen");
    link("file.png", "a.png");
    let new = commit_in_submodule();

    let moved = format!("module.png: submodule at {old} => submodule at {new}\n");
    let changes = [
        "link.png: link to a.png => link to nowhere.png\n",
        "link to a.png\n",
        "picture, 3×3",
        "+b.pen",
        &moved,
    ];
    assert_has(&repository.run("git diff"), &changes);
    repository.commit();
    let log = repository.run("git log -p --ext-diff");
    assert_has(&log, &changes);
    assert_has(
        &log,
        &["link.png: new link to a.png", &format!("module.png: new submodule at {old}")],
    );
    assert!(!log.contains("cannot be compared"), "{log}");
}

#[test]
fn an_svg_finds_its_neighbours_in_a_relative_diff() {
    let repository = Repository::new();
    let show = |folder: &str, x: u32| {
        let image = format!(
            r#"<image id="{}" x="{x}" width="2" height="2" href="photo.png"/>"#,
            folder.len()
        );
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="2">{image}</svg>"#
        );
        repository.files.write(&format!("{folder}a[1].svg"), svg);
    };
    show("", 0);
    show("sub/dir/", 0);
    repository.save("sub/dir/photo.png", &picture(2, 2));
    repository.commit();
    let assert_sees_the_photo = |revisions: &str| {
        for (git, name) in [
            ("git -C sub/dir diff --relative", "a[1].svg"),
            ("git -C sub diff --relative", "dir/a[1].svg"),
            ("git diff --relative=sub/dir", "a[1].svg"),
            ("git -C sub/dir diff", "sub/dir/a[1].svg"),
        ] {
            let printed = repository.run(&format!("{git} {revisions}"));
            assert_eq!(
                printed,
                format!("{name}: 8 pixels of 16 changed, within 4×2 at 0,0\n"),
                "{git}"
            );
        }
    };
    show("sub/dir/", 2);
    assert_sees_the_photo("");
    repository.run("git add --all");
    assert_sees_the_photo("--cached");
    repository.commit();
    repository.run("git rm 'sub/dir/*.svg'");
    repository.commit();
    assert_sees_the_photo("HEAD~2 HEAD~");
}

#[test]
fn a_merge_conflict_a_new_mode_and_a_tolerance_are_told() {
    let repository = Repository::with_changed_pictures();
    repository.run("git update-index --chmod=+x changed.png");
    let tolerant = "git -c 'diff.picture.command=penrose git diff --allow-pixels 1' diff --cached";
    assert_has(
        &repository.run(tolerant),
        &["changed.png (mode 100644 => 100755): 1 pixel", "tolerated"],
    );

    repository.commit();
    repository.run("git checkout -b other HEAD~");
    repository.save("changed.png", &picture(5, 5));
    repository.commit();
    repository.attempt("git merge -");
    assert_has(&repository.run("git diff --cached"), &["changed.png: unmerged"]);
}

#[test]
fn a_program_is_shown_explained_or_else_as_it_is() {
    let repository = Repository::new();
    for text in [":67*N;\n", ":67+N;\n", ":67+N;\nno colon\n"] {
        repository.files.write("my sum.pen", text);
        repository.commit();
    }
    assert_has(&repository.run("git show HEAD~"), &["@@ -1 +1 @@\n-@42 N\n+@13 N\n"]);
    let log = repository.run("git log -p");
    assert_has(&log, &["+# Not explained: this line has no colon", "+no colon", "new file mode"]);
}

#[test]
fn the_null_device_means_a_new_or_removed_picture() {
    let folder = Folder::with(&[("bad.png", "text")]);
    picture(4, 3).save(folder.path("a.png")).unwrap();
    for nothing in ["/dev/null", "NUL", "nul"] {
        for (pair, change, sizes) in [
            (format!("{nothing} a.png"), "new", json!([[0, 0], [4, 3]])),
            (format!("a.png {nothing}"), "removed", json!([[4, 3], [0, 0]])),
        ] {
            let plain = folder.run(&format!("diff {pair} --allow-share 1 -o out.png"));
            assert_eq!((plain.status, plain.stdout), (1, format!("{change} picture, 4×3\n")));
            let marked = image::open(folder.path("out.png")).unwrap().into_rgb8();
            assert_eq!(marked, RgbImage::from_pixel(4, 3, Rgb([0xe0, 0x10, 0x30])));

            let ran = folder.run(&format!("diff {pair} --json"));
            assert_eq!(ran.status, 1);
            let found = ran.json();
            let fields =
                ["matches", "changed", "total", "sizes", "change"].map(|name| &found[name]);
            assert_eq!(json!(fields), json!([false, 12, 12, sizes, change]));
        }
    }
    folder.run("diff NUL /dev/null").says(2, &["no picture"]);
    folder.run("diff NUL bad.png").says(2, &["bad.png"]);
    folder.run("diff NUL gone.png").says(2, &["cannot read gone.png"]);
    folder.run("diff NUL a.png -o a.png").says(2, &["overwrite"]);
    folder.run("diff NUL .").says(2, &["a folder cannot be compared"]);
}
