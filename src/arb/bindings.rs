//! Attributes, results and parameters.

use ferrogl_ir::limits::{ARB_PARAMETERS, DRAW_BUFFERS, TEXTURE_COORDS, VERTEX_ATTRIBS};
use ferrogl_ir::{Attribute, Input, Stage, Varying};

use crate::assembler::{Assembler, DEFAULT, Vector};
use crate::destination::Destination;
use crate::scanner::Result;

impl Assembler<'_> {
    pub(super) fn attribute_keyword(&self) -> &'static str {
        if self.stage == Stage::Vertex { "vertex" } else { "fragment" }
    }

    fn secondary(&mut self) -> bool {
        self.scanner.accept_member(&["primary", "secondary"]) == Some(1)
    }

    pub(super) fn attribute(&mut self) -> Result<Vector> {
        let start = self.scanner;
        self.scanner.expect(self.attribute_keyword())?;
        let names = ["position", "color", "fogcoord", "texcoord", "normal", "attrib"];
        let name = names[self.scanner.member(&names[..if self.stage == Stage::Vertex { 6 } else { 4 }])?];
        // The number of the generic attribute that it aliases, and what it is in each stage.
        let (alias, size, attribute, varying) = match name {
            "position" => (0, 4, Attribute::POSITION, None),
            "normal" => (2, 3, Attribute::NORMAL, None),
            "color" if self.secondary() => (4, 4, Attribute::SECONDARY_COLOR, Some(Varying::SecondaryColor)),
            "color" => (3, 4, Attribute::COLOR, Some(Varying::Color)),
            "fogcoord" => (5, 1, Attribute::FOG_COORD, Some(Varying::FogCoord)),
            "texcoord" => {
                let unit = self.scanner.optional_index(TEXTURE_COORDS)?;
                (8 + unit, 4, Attribute::tex_coord(unit.into()), Some(Varying::TexCoord(unit)))
            }
            _ => {
                let index = self.scanner.index(VERTEX_ATTRIBS)?;
                (index, 4, Attribute::generic(index.into()), None)
            }
        };
        let generic = name == "attrib";
        if *self.attribs.entry(alias).or_insert(generic) != generic {
            return start.fail(format!(
                "the program binds both generic attribute {alias} and the one that it aliases"
            ));
        }
        let mut vector = DEFAULT;
        for (value, component) in vector.iter_mut().zip(0..size) {
            *value = match (self.stage, varying) {
                (Stage::Vertex, _) => self.b.input(Input::Attribute(attribute, component)),
                (_, Some(varying)) => self.b.input(Input::Varying(varying, component)),
                (_, None) => self.b.frag_coord(
                    component,
                    self.options.origin_upper_left,
                    self.options.pixel_center_integer,
                ),
            };
        }
        Ok(vector)
    }

    pub(super) fn result(&mut self) -> Result<Destination> {
        let start = self.scanner;
        self.scanner.expect("result")?;
        if self.stage == Stage::Fragment {
            return Ok(match self.scanner.member(&["color", "depth"])? {
                0 if self.options.draw_buffers => {
                    Destination::FragData(self.scanner.optional_index(DRAW_BUFFERS)?)
                }
                0 => Destination::FragColor,
                _ => Destination::Depth,
            });
        }
        Ok(match self.scanner.member(&["position", "color", "fogcoord", "pointsize", "texcoord"])? {
            0 if self.options.position_invariant => {
                return start.fail("a position-invariant program has no result.position");
            }
            0 => Destination::Position,
            1 => {
                let back = self.scanner.accept_member(&["front", "back"]) == Some(1);
                Destination::Color { back, secondary: self.secondary() }
            }
            2 => Destination::FogCoord,
            3 => Destination::PointSize,
            _ => Destination::TexCoord(self.scanner.optional_index(TEXTURE_COORDS)?),
        })
    }

    /// One item of a parameter binding; only in an array may it give `several` vectors.
    fn parameter_item(&mut self, several: bool) -> Result<Vec<Vector>> {
        if matches!(self.scanner.peek(), "state" | "program") {
            return Ok(self.states(several)?.into_iter().map(|state| self.b.state(state)).collect());
        }
        if !self.scanner.accept("{") {
            let number = self.scanner.signed_number()?;
            return Ok(vec![[self.b.constant(number); 4]]);
        }
        let mut vector = DEFAULT;
        for (index, component) in vector.iter_mut().enumerate() {
            if index > 0 && !self.scanner.accept(",") {
                break;
            }
            *component = self.b.constant(self.scanner.signed_number()?);
        }
        self.scanner.expect("}").map(|()| vec![vector])
    }

    pub(super) fn single_parameter(&mut self) -> Result<Vector> {
        let vector = self.parameter_item(false)?[0];
        self.usage.parameters += usize::from(self.parameters.insert(vector));
        Ok(vector)
    }

    /// From after the opening bracket.
    pub(super) fn parameter_array(&mut self) -> Result<Vec<Vector>> {
        let start = self.scanner;
        let declared =
            if start.peek() == "]" { None } else { Some(self.scanner.integer_below(ARB_PARAMETERS + 1)?) };
        ["]", "=", "{"].into_iter().try_for_each(|token| self.scanner.expect(token))?;
        let mut vectors = self.parameter_item(true)?;
        while self.scanner.accept(",") {
            vectors.extend(self.parameter_item(true)?);
            if vectors.len() > ARB_PARAMETERS {
                return start.fail(format!("the array has more than {ARB_PARAMETERS} parameters"));
            }
        }
        if let Some(declared) = declared.filter(|&declared| declared != vectors.len()) {
            return start
                .fail(format!("the array is declared with {declared} elements but given {}", vectors.len()));
        }
        self.usage.parameters += vectors.len();
        self.parameters.extend(&vectors);
        self.scanner.expect("}").map(|()| vectors)
    }
}
