//! Reads the terminated lists of names and values that programs pass.

use crate::platform::Attributes;

/// What follows a name in an attribute list.
#[derive(Clone, Copy)]
pub enum After {
    Value,
    /// The name counts as 1.
    #[cfg(unix)]
    Nothing,
    /// The name is an error, and nothing after it is read.
    #[cfg(unix)]
    Unknown,
}

/// Reads names and values up to the name `end`. A null list is empty.
pub unsafe fn attributes<T: Copy + TryInto<i32>>(list: *const T, end: i32) -> Attributes {
    // SAFETY: the caller's promise.
    unsafe { attributes_by(list, end, |_| After::Value) }
}

/// The same for a function that rejects all but the `known` names.
#[cfg(unix)]
pub unsafe fn known_attributes(list: *const i32, end: i32, known: &[i32]) -> Attributes {
    // SAFETY: the caller's promise.
    unsafe {
        attributes_by(list, end, |name| if known.contains(&name) { After::Value } else { After::Unknown })
    }
}

pub unsafe fn attributes_by<T: Copy + TryInto<i32>>(
    mut list: *const T,
    end: i32,
    after: impl Fn(i32) -> After,
) -> Attributes {
    let mut attributes = Attributes::default();
    if list.is_null() {
        return attributes;
    }
    // SAFETY: the list is read no further than its terminator.
    let mut next = || unsafe {
        list = list.add(1);
        list.sub(1).read().try_into().unwrap_or(i32::MIN)
    };
    loop {
        let name = next();
        match after(name) {
            _ if name == end => return attributes,
            After::Value => attributes.0.push((name, next())),
            #[cfg(unix)]
            After::Nothing => attributes.0.push((name, 1)),
            #[cfg(unix)]
            After::Unknown => return Attributes(vec![(name, 0)]),
        }
    }
}
