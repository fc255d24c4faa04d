//! Reads `pools.txt`, the plausible values of each parameter.

use crate::gl::CONSTANTS;
use std::sync::LazyLock;

/// Commands, parameters and values.
static ROWS: LazyLock<Vec<[String; 3]>> = LazyLock::new(|| {
    let text = include_str!("pools.txt").replace("\n  ", " ");
    let row = |line: &str| {
        let (head, values) = line.split_once(": ")?;
        head.split_once(' ').map(|(commands, parameters)| [commands, parameters, values].map(String::from))
    };
    text.lines().filter(|line| !line.starts_with('#')).filter_map(row).collect()
});

/// Whether the name fits one of the patterns that `|` separates.
pub fn matches(patterns: &str, name: &str) -> bool {
    patterns.split('|').any(|pattern| {
        let Some((head, tail)) = pattern.split_once('*') else { return pattern == name };
        let (middle, tail) = tail.rsplit_once('*').unwrap_or(("", tail));
        let Some(rest) = name.strip_prefix(head).and_then(|rest| rest.strip_suffix(tail)) else {
            return false;
        };
        middle.split('*').try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    })
}

pub fn pool(command: &str, parameter: &str) -> Vec<i64> {
    let row = ROWS.iter().find(|row| matches(&row[0], command) && matches(&row[1], parameter));
    row.expect("the last row matches all")[2].split(' ').flat_map(values).collect()
}

fn values(word: &str) -> Vec<i64> {
    let found = match (word.strip_prefix('@'), word.split_once(".."), word.parse()) {
        (Some(name), ..) => pool("@", name),
        (_, Some((first, last)), _) => (values(first)[0]..=values(last)[0]).collect(),
        (.., Ok(number)) => vec![number],
        _ => CONSTANTS.iter().filter(|(name, _)| matches(word, name)).map(|&(_, value)| value).collect(),
    };
    assert!(!found.is_empty(), "pools.txt: {word} stands for nothing");
    found
}
