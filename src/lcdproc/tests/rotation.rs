//! Which screen shows, and its light.

use super::Bench;

#[test]
fn screens_of_one_class_show_in_the_order_in_which_they_were_added() {
    let mut bench = Bench::new(8, 1);
    let (first, second) = (bench.client(), bench.client());
    bench.screen(first, "a", "duration 2");
    bench.screen(second, "b", "duration 1 priority 100");
    bench.screen(first, "c", "duration 3");
    bench.screen(second, "low", "priority 192");
    assert_eq!(bench.film(8), "a|b|c|c|c|a|a|b");
    assert_eq!(bench.heard(second), ["listen b", "ignore b", "listen b"]);
    bench.server.disconnect(second, bench.now);
    assert_eq!(bench.film(4), "c|c|c|a");
}

#[test]
fn the_highest_class_wins_and_alerts_do_not_alternate() {
    let mut bench = Bench::new(8, 1);
    let id = bench.client();
    bench.screen(id, "unseen", "priority hidden");
    assert_eq!((bench.film(1), bench.server.frame(bench.now)), (String::new(), None));
    for class in ["background", "info", "64", "alert"] {
        bench.screen(id, &class[..2], &format!("priority {class} duration 1"));
        assert_eq!(bench.film(2), [&class[..2]; 2].join("|"));
        assert_eq!(bench.server.frame(bench.now).unwrap().urgent.is_some(), class == "alert");
    }
    bench.screen(id, "later", "priority alert");
    assert_eq!((bench.film(3).as_str(), bench.server.due()), ("al|al|al", None));
    bench.run(id, "screen_set al priority hidden");
    assert_eq!(bench.film(1), "later");
}

#[test]
fn a_timeout_runs_only_while_its_screen_shows() {
    let mut bench = Bench::new(8, 1);
    let id = bench.client();
    bench.screen(id, "a", "duration 2");
    bench.screen(id, "t", "duration 2 timeout 3");
    assert_eq!(bench.film(9), "a|t|t|a|a|t|a|a|a");
    assert_eq!(bench.heard(id)[6..], ["ignore t", "listen a"]);
    assert_eq!(bench.ask(id, "screen_del t"), ["huh? Unknown screen id"]);

    bench.wait(100);
    bench.run(id, "screen_set a timeout 3");
    assert_eq!(bench.film(3), "a|a|");
}

#[test]
fn it_sleeps_while_nothing_that_shows_changes() {
    let mut bench = Bench::new(8, 1);
    let id = bench.client();
    bench.screen(id, "a", "priority info");
    bench.screen(id, "b", "priority background");
    bench.wait(1);
    bench.run(id, "noop\nhello\nwidget_set b w 1 1 unseen");
    assert_eq!([bench.server.due(), bench.server.frame(bench.now).unwrap().next_move], [None, None]);
}

#[test]
fn the_light_is_the_clients_or_else_the_screens() {
    let mut bench = Bench::new(8, 1);
    let id = bench.client();
    bench.screen(id, "a", "priority info");
    let cases = [
        ("noop", 16),
        ("screen_set a backlight off", 0),
        ("screen_set a backlight flash", 2),
        ("screen_set a backlight open", 16),
        ("screen_set a backlight toggle\nbacklight on", 16),
        ("backlight blink", 14),
        ("backlight toggle", 0),
    ];
    for (command, lit_ticks) in cases {
        bench.run(id, command);
        let lit = (0..16).filter(|&tick| bench.server.frame(bench.now.plus(tick)).unwrap().is_lit);
        assert_eq!(lit.count(), lit_ticks, "{command}");
    }
}
