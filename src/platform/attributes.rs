//! Attribute lists, and the choice of configs by them.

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

/// An attribute, its value when the list lacks it, and how a config's value must compare.
pub type Criterion = (i32, i32, Rule);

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

    pub fn are_all_criteria(&self, criteria: &[Criterion]) -> bool {
        self.0.iter().all(|(name, _)| criteria.iter().any(|(known, ..)| known == name))
    }

    pub fn accept(&self, criteria: &[Criterion], offered: impl Fn(i32) -> Option<i32>) -> bool {
        criteria.iter().all(|&(name, default, rule)| {
            let (wanted, offered) = (self.get(name).unwrap_or(default), offered(name).unwrap_or(0));
            wanted == DONT_CARE
                || match rule {
                    Rule::Exact => offered == wanted,
                    Rule::AtLeast => offered >= wanted,
                    Rule::Mask => offered & wanted == wanted,
                    Rule::Ignored => true,
                }
        })
    }

    /// The sum of a config's values over those of `names` that were asked to be above zero.
    pub fn sum_of_wanted(&self, names: &[i32], offered: impl Fn(i32) -> Option<i32>) -> i32 {
        names.iter().filter(|&&name| self.is_set(name)).filter_map(|&name| offered(name)).sum()
    }
}
