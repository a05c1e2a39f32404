//! Messages follow the flag, the project or the locale. Files follow the project alone.

use serde_json::json;

use crate::lab::*;

fn lab() -> Lab {
    Lab::with_stands(&[(600.0, 0.0, 5000.0), (0.0, 900.0, 1.0)], ONE_CLASS)
}

fn in_locale(lab: &Lab, locale: &str, arguments: &str) -> Run {
    let mut command = lab.command();
    command.env("LC_ALL", locale).args(arguments.split(' '));
    Run::of(command)
}

#[test]
fn the_flag_overrules_the_project_which_overrules_the_locale() {
    let lab = lab();
    let (english, russian) = ("error: ", "ошибка: ");
    for (locale, flags, expected) in [
        ("C", "", english),
        ("de_DE.UTF-8", "", english),
        ("ru_RU.UTF-8", "", russian),
        ("ru_RU.UTF-8", " --set language=en", english),
        ("C", " --set language=ru", russian),
        ("C", " --set language=ru --lang en", english),
        ("C", " --set language=en --lang ru", russian),
    ] {
        let run = in_locale(
            &lab,
            locale,
            &format!("check project.toml --set stands.path=no.shp{flags}"),
        );
        assert!(
            run.stderr.starts_with(expected),
            "{locale}{flags}: {}",
            run.stderr
        );
    }
    lab.write("broken.toml", "language = \"ru\"\n[stands\n");
    lab.run(["check", "broken.toml"])
        .says(&["ошибка: broken.toml, строка 2"]);
}

#[test]
fn files_follow_the_project_and_codes_never_change() {
    let lab = lab();
    let written = |locale, flags: &str| {
        let run = in_locale(&lab, locale, &format!("plan project.toml --out out{flags}")).ok();
        assert_eq!(
            lab.column("stands", "status"),
            json!(["cut", "unprofitable"])
        );
        let files = ["summary.json", "stands.geojson", "report.html", "plan.qgs"];
        (
            run.stdout,
            files.map(|name| lab.text(&format!("out/{name}"))),
        )
    };
    let (said, files) = written("C", "");
    let (said_in_russian, same_files) = written("ru_RU.UTF-8", " --lang ru");
    assert!(said.contains("1 unprofitable") && said_in_russian.contains("1 нерентабельный"));
    assert!(files == same_files);
    let (said_in_english, russian_files) = written("C", " --set language=ru --lang en");
    assert!(said_in_english.contains("1 unprofitable"));
    assert!(
        russian_files[2].contains("<html lang=\"ru\"") && !russian_files[1].contains("The timber")
    );
}

#[test]
fn init_writes_the_language_in_force() {
    let lab = lab();
    lab.layer(
        "stands",
        [(
            rectangle(100.0, 0.0, 300.0, 200.0),
            json!({ "ZAPVYD": 800 }),
        )],
    );
    in_locale(
        &lab,
        "ru_RU.UTF-8",
        "init --stands stands.geojson --landings 500000,6500000 --out ru.toml",
    )
    .ok();
    let project = lab.text("ru.toml");
    assert!(
        project.contains("language = \"ru\"") && !project.contains("Guess"),
        "{project}"
    );
    let checked = lab.run(["check", "ru.toml"]).ok();
    assert!(checked.stdout.contains("800 м³") && !checked.stdout.contains("Stands"));
}

#[test]
fn help_and_wrong_usage_are_in_russian_too() {
    let lab = lab();
    for command in [
        "",
        "plan ",
        "evaluate ",
        "compare ",
        "check ",
        "init ",
        "example ",
    ] {
        let help = in_locale(&lab, "ru_RU.UTF-8", &format!("{command}--help"))
            .ok()
            .stdout;
        for english in ["Usage", "Options", "Arguments", "default", " the ", "Print"] {
            assert!(!help.contains(english), "{help}");
        }
    }
    for arguments in [
        "plann",
        "plan",
        "plan p.toml --out o --effort heroic",
        "check p.toml --sett a=1",
    ] {
        for (flag, start) in [("en", "error: "), ("ru", "ошибка: ")] {
            let run = in_locale(&lab, "C", &format!("--lang {flag} {arguments}"));
            assert!(
                run.status == Some(2) && run.stderr.starts_with(start),
                "{}",
                run.stderr
            );
        }
    }
}

#[test]
fn verbose_runs_log_each_step_with_its_time() {
    let steps = [
        " s  reading the inputs",
        " s  designing the network",
        " s  writing the files",
    ];
    lab().plan(&["-v"]).ok().says(&steps);
    assert!(!lab().plan(&[]).ok().stderr.contains(steps[0]));
}
