//! Several declarations of one global, in the shaders of a stage or in different stages.

use ferrogl_ir::{Result, bail};

use crate::tree::agree;
use crate::types::Type;
use crate::variable::{Outer, Variable};

/// Checks that two types are the same, and gives the first the size that the other declares or needs.
pub fn merge_types(first: &mut Variable, other: &Variable) -> Result<()> {
    let name = &other.name;
    first.reach = first.reach.max(other.reach);
    let same_elements =
        first.ty.is_array() && other.ty.is_array() && first.ty.element().matches(other.ty.element());
    if same_elements && first.ty.is_unsized() {
        first.ty = other.ty.clone();
    }
    let is_sized_elsewhere = same_elements && other.ty.is_unsized();
    if !first.ty.matches(&other.ty) && !is_sized_elsewhere {
        bail!(None, "`{name}` is declared both as {} and as {}", first.ty, other.ty);
    }
    match first.ty {
        Type::Array(_, length @ 1..) if length < first.reach => {
            bail!(
                None,
                "`{name}` has {length} elements, but another shader indexes it with {}",
                first.reach - 1
            )
        }
        _ => Ok(()),
    }
}

fn merge_outer(first: &mut Variable, other: &Variable) -> Result<()> {
    let merged = first
        .outer
        .zip(other.outer)
        .map(|(a, b)| Outer { length: a.length.max(b.length), reach: a.reach.max(b.reach) });
    let suits = |own: Option<Outer>| match (own, merged) {
        (Some(own), Some(all)) => {
            all.length == 0 || all.reach <= all.length && [0, all.length].contains(&own.length)
        }
        (own, _) => own.is_none(),
    };
    if !suits(first.outer) || !suits(other.outer) {
        bail!(None, "`{}` is in arrays of different sizes", other.name);
    }
    first.outer = merged;
    Ok(())
}

/// False if they differ.
fn merge_qualities(first: &mut Variable, other: &Variable) -> bool {
    let (is_builtin, has_order) = (first.is_builtin(), first.ty.holds_matrix());
    let (own, other) = (&mut first.qualities, other.qualities);
    let same_passing = (own.centroid, own.invariant, own.interpolation)
        == (other.centroid, other.invariant, other.interpolation);
    own.centroid |= other.centroid;
    own.invariant |= other.invariant;
    (same_passing || is_builtin)
        && own.coordinates == other.coordinates
        && (own.row_major == other.row_major || !has_order)
        && agree(&mut own.interpolation, other.interpolation)
        && agree(&mut own.location, other.location)
        && agree(&mut own.source, other.source)
        && agree(&mut own.unit, other.unit)
}

/// Folds another declaration of a global into the first.
pub fn merge(first: &mut Variable, other: &Variable) -> Result<()> {
    let name = &other.name;
    merge_types(first, other)?;
    merge_outer(first, other)?;
    if first.block != other.block && !first.is_builtin() {
        bail!(None, "`{name}` is declared in different blocks, or both in a block and outside");
    }
    if first.storage != other.storage || !merge_qualities(first, other) {
        bail!(None, "`{name}` is declared with different qualifiers");
    }
    if first.initialized && other.initialized && (first.value != other.value || first.value.is_none()) {
        bail!(None, "`{name}` has several initializers, which must then be equal constants");
    }
    first.value = first.value.take().or(other.value.clone());
    first.whole_uses += other.whole_uses;
    first.initialized |= other.initialized;
    first.dynamically_indexed |= other.dynamically_indexed;
    Ok(())
}
