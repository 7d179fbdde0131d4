//! Telling Japanese from Chinese, and reading its few words that status displays are made of.

use unicode_script::{Script, UnicodeScript};

/// These are words of the weather and the calendar. A word stands before any shorter one that it begins with.
const READINGS: &str = "晴れ=ハレ 快晴=カイセイ 晴=ハレ 曇り=クモリ 曇=クモリ 雷雨=ライウ 小雨=コサメ 大雨=オオアメ 雨=アメ \
    大雪=オオユキ 雪=ユキ 霧=キリ 雷=カミナリ 時々=トキドキ 一時=イチジ 天気=テンキ 気温=キオン 室温=シツオン 温度=オンド \
    湿度=シツド 気圧=キアツ 風速=フウソク 最高=サイコウ 最低=サイテイ 今日=キョウ 明日=アシタ 午前=ゴゼン 午後=ゴゴ 曜日=";

/// Whether a line's kanji must not be read as Mandarin. `date` writes no kana, but its weekdays tell.
pub fn is_japanese(line: &str) -> bool {
    line.chars().any(|c| c == '曜' || c >= 'ぁ' && matches!(c.script(), Script::Hiragana | Script::Katakana))
}

/// The word that some characters begin with, as its number of characters and its reading.
pub fn reading(characters: &[impl AsRef<str>]) -> Option<(usize, &'static str)> {
    let ahead: String = characters.iter().take(2).map(AsRef::as_ref).collect();
    let mut words = READINGS.split(' ').filter_map(|entry| entry.split_once('='));
    words.find(|(word, _)| ahead.starts_with(word)).map(|(word, reading)| (word.chars().count(), reading))
}
