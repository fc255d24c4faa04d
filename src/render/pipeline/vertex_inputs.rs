//! A vertex program's inputs, sorted by how they come about.

use ferrogl_ir::{Attribute, Input};

/// The register of each component that is read.
type Places = [Option<u16>; 4];

#[derive(Default)]
pub struct VertexInputs {
    /// With the position, if the fixed one is wanted.
    pub attributes: Vec<(Attribute, Places)>,
    pub fixed_position: Places,
    pub others: Vec<(Input, u16)>,
}

impl VertexInputs {
    pub fn new(inputs: &[(Input, u16)]) -> Self {
        let mut sorted = Self::default();
        for &(input, register) in inputs {
            match input {
                Input::Attribute(attribute, component) => {
                    sorted.of(attribute)[usize::from(component) % 4] = Some(register)
                }
                Input::FixedPosition(component) => {
                    sorted.of(Attribute::POSITION);
                    sorted.fixed_position[usize::from(component)] = Some(register);
                }
                _ => sorted.others.push((input, register)),
            }
        }
        sorted
    }

    fn of(&mut self, attribute: Attribute) -> &mut Places {
        let index = self.attributes.iter().position(|known| known.0 == attribute).unwrap_or_else(|| {
            self.attributes.push((attribute, [None; 4]));
            self.attributes.len() - 1
        });
        &mut self.attributes[index].1
    }
}
