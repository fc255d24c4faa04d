//! Reading what comes from outside the stage: inputs, uniforms and uniform blocks.

use ferrogl_ir::{Carried, Input, Scalar, Stage, Value, Varying};

use super::lowering::Lowering;
use super::place::Place;
use crate::variable::{Binding, Interpolation, Qualities, Variable};

fn interpolated(varying: Varying, component: u8, qualities: Qualities) -> Input {
    let is_color = matches!(varying, Varying::Color | Varying::SecondaryColor);
    let input = match (qualities.interpolation, qualities.centroid) {
        (Some(Interpolation::Flat), _) => Input::Flat,
        (Some(Interpolation::NoPerspective), false) => Input::NoPerspective,
        (Some(Interpolation::NoPerspective), true) => Input::NoPerspectiveCentroid,
        (_, true) => Input::Centroid,
        (Some(Interpolation::Smooth), _) if is_color => Input::Smooth,
        _ => Input::Varying,
    };
    input(varying, component)
}

impl Lowering<'_> {
    pub(super) fn bound_scalar(&mut self, variable: &Variable, index: usize, ty: Scalar) -> Value {
        let input = match &variable.binding {
            Some(Binding::Parameters(parameters)) => return self.b.parameter(ty, parameters[index]),
            Some(Binding::Inputs(inputs)) => inputs[index],
            Some(Binding::Carried(scalars)) if self.b.code.stage == Stage::Geometry => {
                let size = variable.ty.element().size();
                Input::Vertex((index / size) as u8, scalars[index % size])
            }
            Some(Binding::Carried(scalars)) => match scalars[index] {
                Carried::Varying(varying, component) => interpolated(varying, component, variable.qualities),
                _ => unreachable!("only varyings reach the fragment stage"),
            },
            _ => return self.b.zero(ty),
        };
        if let (Input::FragCoord(component), Some(conventions)) = (input, variable.qualities.coordinates) {
            return self.b.frag_coord(
                component,
                conventions.origin_upper_left,
                conventions.pixel_center_integer,
            );
        }
        let float = self.b.input(input);
        if ty == Scalar::Bool { self.b.convert(float, ty) } else { self.b.reinterpret(float, ty) }
    }

    /// Reads a part of a block's member, which starts at scalar `first` of the variable.
    pub(super) fn fetch(&mut self, place: &Place, first: usize, buffer: u16, words: &[u32]) -> Vec<Value> {
        // The index into an array of blocks is constant, so all the starts are in one of them.
        let buffer = buffer + ((first + place.starts[0]) / words.len()) as u16;
        let word = |scalar: usize| words[(first + scalar) % words.len()] as usize;
        let starts: Vec<_> = place.starts.iter().map(|&start| word(start)).collect();
        let (distance, least, most) = self.distance(&starts, place.selector);
        let limit = self.b.constant((most - least) as i32);
        let distance = if distance == place.selector {
            self.b.clamp(distance, Value::INT_ZERO, limit)
        } else {
            distance
        };
        place.ty.map_scalars(|scalar, ty| {
            let start = least + word(place.starts[0] + place.offset(scalar)) - starts[0];
            // Any word but zero is true.
            let value = self.b.fetch(
                if ty == Scalar::Bool { Scalar::Uint } else { ty },
                buffer,
                start as u16,
                distance,
            );
            self.b.convert(value, ty)
        })
    }
}
