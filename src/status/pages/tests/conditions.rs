use super::*;

/// Whether a condition holds, where `n` is 70.5, `s` is `printing`, `doc` is a document and `gone` is missing.
fn holds(condition: &str) -> Result<bool, Problem> {
    let outputs = [("n", "70.5°C"), ("s", "printing"), ("f", "false"), ("or", "0.0%")];
    let document = ("doc", r#"{"up": false, "word": "false", "two words": 3, "n": 70.50}"#);
    let names = ["n", "s", "f", "or", "doc", "gone"];
    let values = names.map(|name| format!("{name} = {{ file = '/{name}' }}\n")).concat();
    let file = format!("[values]\n{values}[[page]]\nrows = ['x']\nwhen = {}", serde_json::json!(condition));
    let readings =
        |name: &str| outputs.iter().chain([&document]).filter(|it| it.0 == name).map(|it| it.1.into()).collect();
    Ok(!Bench::new((16, 2), &file, readings)?.rows(0).is_empty())
}

#[test]
fn conditions_compare_and_join() {
    let those_that_hold = [
        "s",
        "{s}",
        "f",
        "doc.word",
        "not gone",
        "not doc.up",
        "NOT not n",
        "n>70",
        "n >= 70.5 and n <= 70.5",
        "71 > n",
        "n == doc.n",
        "s == 'printing'",
        "s != \"idle or off\"",
        "s != 0",
        "doc.up == false",
        "{doc.two words} < 4",
        "gone and s or n",
        "n or s and gone",
        "not gone > 1",
    ];
    let others =
        ["gone", "or", "doc.up", "doc.none", "gone != 1", "n != gone", "s > 1", "s < 1", "n < -1", "s and gone"];
    for condition in those_that_hold.iter().chain(&others) {
        assert_eq!(holds(condition).unwrap(), those_that_hold.contains(condition), "{condition}");
    }
}

#[test]
fn a_mistake_in_a_condition_is_named() {
    let mistakes = [
        ("n = 1", "=="),
        ("s == printing", "in quotes"),
        ("n > 70C", "no unit"),
        ("n > 'hot'", "above or below"),
        ("n and", "cannot understand"),
        ("1 < n < 9", "cannot understand"),
        ("n && s", "the words are"),
        ("(n or s) and f", "brackets"),
        ("s == 'open", "no partner"),
        ("1 < 2", "names no value"),
        ("doc..up", "empty part"),
    ];
    for (condition, words) in mistakes {
        let explained = Problem::explain(&holds(condition).unwrap_err().into());
        assert!(explained.contains(words) && explained.contains("test:10"), "{explained}");
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_condition_is_refused_with_its_line_or_judged(
        condition in r#"((n|s|doc\.up|gone|not|and|or|[<>=!]=?|-?\d|'a'|["'{}().]|\PC) ?){0,7}"#,
    ) {
        prop_assert!(holds(&condition).err().is_none_or(|problem| problem.to_string().starts_with("test:")));
    }
}
