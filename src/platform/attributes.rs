//! Attribute lists, and the choice of configs by them.

use super::launcher::report_refusal;
use std::collections::BTreeSet;

/// Names with their values. Where a name repeats, the last value counts.
#[derive(Default)]
pub struct Attributes(pub Vec<(i32, i32)>);

/// The value that leaves an attribute out of the choice, in GLX and EGL alike.
pub const DONT_CARE: i32 = -1;

#[derive(Clone, Copy)]
pub enum Rule {
    Exact,
    AtLeast,
    Mask,
    Ignored,
}

pub struct Criterion {
    pub name: i32,
    pub label: &'static str,
    /// Its value when the list lacks it.
    pub default: i32,
    /// How a config's value must compare.
    pub rule: Rule,
}

macro_rules! criteria {
    ($(($name:ident, $default:expr, $rule:expr),)*) => {
        &[$(Criterion { name: $name, label: stringify!($name), default: $default, rule: $rule },)*]
    };
}

pub(super) use criteria;

/// Enums are looked up by their hexadecimal values.
fn spelled(value: i32) -> String {
    if value >= 0x3000 { format!("{value:#x}") } else { value.to_string() }
}

impl Attributes {
    pub fn get(&self, name: i32) -> Option<i32> {
        self.0.iter().rev().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    pub fn is_set(&self, name: i32) -> bool {
        self.get(name).is_some_and(|value| value > 0)
    }

    pub fn are_all_among(&self, names: &[i32]) -> bool {
        self.0.iter().all(|(name, _)| names.contains(name))
    }

    fn wanted(&self, criterion: &Criterion) -> i32 {
        self.get(criterion.name).unwrap_or(criterion.default)
    }

    fn is_met(&self, criterion: &Criterion, offered: Option<i32>) -> bool {
        let (wanted, offered) = (self.wanted(criterion), offered.unwrap_or(0));
        wanted == DONT_CARE
            || match criterion.rule {
                Rule::Exact => offered == wanted,
                Rule::AtLeast => offered >= wanted,
                Rule::Mask => offered & wanted == wanted,
                Rule::Ignored => true,
            }
    }

    pub fn accept(&self, criteria: &[Criterion], offered: impl Fn(i32) -> Option<i32>) -> bool {
        criteria.iter().all(|criterion| self.is_met(criterion, offered(criterion.name)))
    }

    /// Tells the user why none of the configs was accepted.
    pub fn report_no_match<C>(
        &self,
        criteria: &[Criterion],
        configs: &[C],
        offered: impl Fn(&C, i32) -> Option<i32>,
    ) {
        let values =
            |of: &Criterion| configs.iter().map(|config| offered(config, of.name)).collect::<BTreeSet<_>>();
        let list = |criteria: &[&Criterion], value: &dyn Fn(&Criterion) -> String| {
            criteria.iter().map(|of| format!("{} {}", of.label, value(of))).collect::<Vec<_>>().join(", ")
        };
        let unmet = |of: &&Criterion| !values(of).into_iter().any(|value| self.is_met(of, value));
        let narrows = |of: &&Criterion| !values(of).into_iter().all(|value| self.is_met(of, value));
        let mut culprits: Vec<_> = criteria.iter().filter(unmet).collect();
        let offer = if culprits.is_empty() {
            culprits = criteria.iter().filter(|of| self.get(of.name).is_some()).filter(narrows).collect();
            "none with all of these".into()
        } else {
            list(&culprits, &|of| {
                values(of).iter().map(|value| spelled(value.unwrap_or(0))).collect::<Vec<_>>().join(" or ")
            })
        };
        report_refusal(&format!("a config with {}", list(&culprits, &|of| spelled(self.wanted(of)))), &offer);
    }

    /// The sum of a config's values over those of `names` that were asked to be above zero.
    pub fn sum_of_wanted(&self, names: &[i32], offered: impl Fn(i32) -> Option<i32>) -> i32 {
        names.iter().filter(|&&name| self.is_set(name)).filter_map(|&name| offered(name)).sum()
    }
}
