//! Replies, keys and limits.

use super::Bench;
use crate::config::Key;

#[test]
fn nothing_but_hello_works_at_first_and_hello_may_be_repeated() {
    let mut bench = Bench::new(16, 2);
    let id = bench.server.connect().unwrap();
    assert_eq!(bench.ask(id, "noop"), [r#"huh? Function returned error "noop""#]);
    let greeting = "connect LCDproc 0.5.9 protocol 0.3 lcd wid 16 hgt 2 cellwid 5 cellhgt 8";
    assert_eq!(bench.ask(id, "hello\n\n \nscreen_add s\nhello"), [greeting, "success", "listen s", greeting]);
    assert_eq!(bench.ask(id, "screen_del s\nbye\nnoop"), ["ignore s", "success"]);
    assert!(bench.server.is_leaving(id));
}

#[test]
fn each_command_gets_the_replies_that_clients_count() {
    let mut bench = Bench::new(20, 4);
    let id = bench.client();
    bench.run(id, "screen_add s\nwidget_add s w string\nwidget_add s i icon\nwidget_add s r scroller");
    let cases: [(&str, &[&str]); 22] = [
        ("client_set name {a b}", &["success"]),
        ("client_set name a b", &["huh? Usage: client_set -name NAME"]),
        ("screen_set s -name n heartbeat slash wid 20", &["success"; 3]),
        ("screen_set s what ever priority info", &["huh? Invalid parameter", "huh? Invalid parameter", "success"]),
        ("screen_set s priority 0 cursor_x 21", &["huh? Invalid priority", "huh? Invalid coordinates"]),
        ("screen_set s duration", &["huh? Wrong number of arguments"]),
        ("screen_add s", &["huh? Screen already exists"]),
        ("screen_del t", &["huh? Unknown screen id"]),
        ("widget_add s p pbar", &["huh? Invalid widget type"]),
        ("widget_add s c string -in w", &["huh? Unknown frame id"]),
        ("widget_set s none 1 1 x", &["huh? Unknown widget id"]),
        ("widget_set s w 1 1 two words", &["huh? Wrong number of arguments"]),
        ("widget_set s w -1 1 x", &["huh? Invalid coordinates"]),
        ("widget_set s w 1 1 {open", &["huh? Could not parse command"]),
        ("widget_set s i 1 1 CAT", &["huh? Invalid icon name"]),
        ("widget_set s r 1 1 5 1 x 1 text", &["huh? Invalid direction"]),
        (r#"menu_add_item "" m ring Item -strings a\tb -value 1"#, &["success"]),
        ("output 0x10\nbacklight dim", &["success"; 2]),
        ("client_add_key Up Down A", &["success"]),
        ("noop", &["noop complete"]),
        ("info", &["HD44780 driven by lcdctl"]),
        (r"Hello\n", &[r#"huh? Invalid command "Hello\n""#]),
    ];
    for (command, replies) in cases {
        assert_eq!(bench.ask(id, command), replies, "{command}");
    }
}

#[test]
fn an_event_is_one_line_whatever_its_id_holds() {
    let mut bench = Bench::new(20, 4);
    let id = bench.client();
    assert_eq!(bench.ask(id, r"screen_add a\nb"), ["success", r"listen a\nb"]);
}

#[test]
fn a_shared_key_follows_the_screen_and_an_exclusive_one_does_not() {
    let mut bench = Bench::new(20, 4);
    let (seen, unseen) = (bench.client(), bench.client());
    bench.run(seen, "screen_add s\nclient_add_key A");
    assert!(!bench.server.wants_keys());
    bench.run(seen, "client_add_key -shared Up Down");
    bench.run(unseen, "client_add_key Up\nclient_add_key exclusively Enter");
    assert_eq!(bench.ask(seen, "client_add_key Left Enter"), [r#"huh? Another client has the key "Enter""#]);
    assert!(bench.ask(unseen, "client_add_key -exclusively Down")[0].starts_with("huh?"));

    assert_eq!(Key::ALL.map(|key| bench.server.press(key, true)), [true, true, true, false, false]);
    assert_eq!(Key::ALL.map(|key| bench.server.press(key, false)), [false, false, true, false, false]);
    assert_eq!([bench.heard(seen), bench.heard(unseen)], [["key Up", "key Down"], ["key Enter", "key Enter"]]);

    bench.run(seen, "client_del_key Up Down");
    assert!(bench.server.wants_keys());
    bench.server.disconnect(unseen, bench.now);
    assert!(!bench.server.wants_keys());
}

/// Returns how many of some numbered commands succeed, and the first refusal.
fn count_to_refusal(setup: &str, command: fn(usize) -> String) -> (usize, String) {
    let mut bench = Bench::new(20, 4);
    let id = bench.client();
    bench.run(id, setup);
    let mut refusal = |number| bench.ask(id, command(number)).into_iter().find(|reply| reply.starts_with("huh?"));
    (0..10_000).find_map(|number| Some((number, refusal(number)?))).unwrap()
}

#[test]
fn each_limit_has_a_refusal_that_names_it() {
    let limit = |count, what: &str| (count, format!("huh? The limit is {what}"));
    assert_eq!(count_to_refusal("", |n| format!("screen_add {n}")), limit(256, "256 screens a client"));
    assert_eq!(count_to_refusal("", |n| format!("client_add_key {n}")), limit(256, "256 keys a client"));
    assert_eq!(count_to_refusal("", |n| format!("noop {}", "x".repeat(8187 + n))), limit(1, "8 KiB a line"));
    assert_eq!(
        count_to_refusal("screen_add 0\nscreen_add 1", |n| format!("widget_add {} {n} hbar", n % 2)),
        limit(4096, "4096 widgets a client")
    );
    assert_eq!(
        count_to_refusal("screen_add s\nwidget_add s 0 frame", |n| format!("widget_add s {} frame -in {n}", n + 1)),
        limit(7, "frames 8 deep")
    );
    assert_eq!(
        count_to_refusal("screen_add s", |n| format!("widget_add s {n:08000} title")),
        limit(65, "524288 characters of text and ids a client")
    );

    let mut bench = Bench::new(20, 4);
    let ids: Vec<_> = (0..64).map(|_| bench.client()).collect();
    assert_eq!(bench.server.connect().unwrap_err().to_string(), "huh? The limit is 64 clients");
    bench.server.disconnect(ids[0], bench.now);
    assert!(bench.server.connect().is_ok());
}

#[test]
fn what_is_deleted_no_longer_counts() {
    let mut bench = Bench::new(20, 4);
    let (id, long) = (bench.client(), "x".repeat(8000));
    let children = "widget_add s w icon -in f\n".repeat(4000);
    for deletion in ["widget_del s f\nscreen_del s", "screen_del s", "screen_del s"] {
        bench.run(id, &format!("screen_add s\nwidget_add s f frame\n{children}"));
        bench.run(id, &format!("widget_add s {long} title -in f\n").repeat(60));
        bench.run(id, deletion);
    }
}
