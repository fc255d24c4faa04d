//! Layout qualifiers (GLSL 3.30, section 4.3.8).

use ferrogl_ir::limits::GEOMETRY_VERTICES;
use ferrogl_ir::{Position, Primitive, Result, Stage, bail};

use super::parser::Parser;
use crate::dialect::{Extension, NEVER};
use crate::interface::Packing;
use crate::preprocess::Kind;
use crate::tree::agree;
use crate::variable::{Coordinates, Storage};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Layout {
    pub location: Option<usize>,
    pub index: Option<usize>,
    pub binding: Option<usize>,
    pub packing: Option<Packing>,
    pub row_major: Option<bool>,
    pub coordinates: Coordinates,
    /// With the one direction that it can have, unless it is `points`.
    primitive: Option<(Primitive, Option<Storage>)>,
    max_vertices: Option<usize>,
}

impl Layout {
    /// `rest` is a layout without what its declaration has a use for.
    pub fn refuse(rest: Self, position: Position, what: &str) -> Result<()> {
        let given = [
            ("`location`", rest.location.is_some()),
            ("`index`", rest.index.is_some()),
            ("`binding`", rest.binding.is_some()),
            ("a block's packing", rest.packing.is_some()),
            ("a matrix order", rest.row_major.is_some()),
            ("a coordinate convention", rest.coordinates != Coordinates::default()),
            ("this primitive", rest.primitive.is_some()),
            ("`max_vertices`", rest.max_vertices.is_some()),
        ];
        match given.iter().find(|given| given.1) {
            Some((name, _)) => bail!(position, "the layout of {what} cannot have {name}"),
            None => Ok(()),
        }
    }
}

fn primitive(word: &str) -> Option<(Primitive, Option<Storage>)> {
    Some(match word {
        "points" => (Primitive::Points, None),
        "lines" => (Primitive::Lines, Some(Storage::In)),
        "lines_adjacency" => (Primitive::LinesAdjacency, Some(Storage::In)),
        "triangles" => (Primitive::Triangles, Some(Storage::In)),
        "triangles_adjacency" => (Primitive::TrianglesAdjacency, Some(Storage::In)),
        "line_strip" => (Primitive::Lines, Some(Storage::Out)),
        "triangle_strip" => (Primitive::Triangles, Some(Storage::Out)),
        _ => return None,
    })
}

impl Parser<'_> {
    /// What follows the keyword. A later value replaces an earlier one.
    pub(super) fn layout(&mut self, layout: &mut Layout) -> Result<()> {
        self.expect("(")?;
        loop {
            self.layout_item(layout)?;
            if !self.accept(",") {
                return self.expect(")");
            }
        }
    }

    fn layout_item(&mut self, layout: &mut Layout) -> Result<()> {
        use Extension::{ExplicitAttribLocation, FragmentCoordConventions, Pack420, UniformBufferObject};
        if self.peek().kind != Kind::Word {
            return self.unexpected("a layout qualifier");
        }
        let (token, dialect) = (self.advance(), self.dialect);
        let word = if dialect.es { token.text.to_string() } else { token.text.to_ascii_lowercase() };
        let locations = dialect.since(330, 300) || dialect.has(ExplicitAttribLocation);
        let blocks = dialect.since(140, 300) || dialect.has(UniformBufferObject);
        let conventions = dialect.since(150, NEVER) || dialect.has(FragmentCoordConventions);
        match &*word {
            "location" if locations => layout.location = Some(self.layout_value()?),
            "index" if locations && (!dialect.es || dialect.has(Extension::BlendFuncExtended)) => {
                layout.index = Some(self.layout_value()?)
            }
            "binding" if dialect.has(Pack420) => layout.binding = Some(self.layout_value()?),
            "shared" if blocks => layout.packing = Some(Packing::Shared),
            "packed" if blocks => layout.packing = Some(Packing::Packed),
            "std140" if blocks => layout.packing = Some(Packing::Std140),
            "row_major" | "column_major" if blocks => layout.row_major = Some(word == "row_major"),
            "origin_upper_left" if conventions => layout.coordinates.origin_upper_left = true,
            "pixel_center_integer" if conventions => layout.coordinates.pixel_center_integer = true,
            "max_vertices" => layout.max_vertices = Some(self.layout_value()?),
            _ => match primitive(&word) {
                Some(primitive)
                    if layout
                        .primitive
                        .replace(primitive)
                        .is_none_or(|earlier| earlier == primitive && dialect.has(Pack420)) => {}
                Some(_) => bail!(token.position, "the layout names more than one primitive"),
                None => bail!(token.position, "{dialect} has no layout qualifier `{}`", token.text),
            },
        }
        Ok(())
    }

    fn layout_value(&mut self) -> Result<usize> {
        self.expect("=")?;
        let (position, tokens) = (self.position(), self.tokens);
        let value = self.conditional()?;
        let mut read = tokens[..tokens.len() - self.tokens.len()].iter();
        let is_literal = read.all(|token| token.kind == Kind::Number || token.is("(") || token.is(")"));
        match self.constant_integer(value) {
            Some(number @ 0..=0x7FFF_FFFF) if is_literal => Ok(number as usize),
            _ => {
                bail!(position, "the value of a layout qualifier must be a literal integer, and not negative")
            }
        }
    }

    /// A layout that stands alone before `uniform;`, `in;` or `out;`.
    pub(super) fn default_layout(
        &mut self,
        position: Position,
        storage: Storage,
        layout: Layout,
    ) -> Result<()> {
        let is_geometry = self.shader.stage == Stage::Geometry;
        match storage {
            Storage::Uniform => {
                Layout::refuse(Layout { packing: None, row_major: None, ..layout }, position, "all blocks")?;
                self.packing = layout.packing.unwrap_or(self.packing);
                self.row_major = layout.row_major.unwrap_or(self.row_major);
                Ok(())
            }
            Storage::In | Storage::Out if is_geometry => self.geometry_layout(position, storage, layout),
            _ => bail!(position, "this layout qualifies nothing"),
        }
    }

    fn geometry_layout(&mut self, position: Position, storage: Storage, layout: Layout) -> Result<()> {
        let is_input = storage == Storage::In;
        let rest = Layout {
            primitive: layout.primitive.filter(|(_, only)| only.is_some_and(|only| only != storage)),
            max_vertices: layout.max_vertices.filter(|_| is_input),
            ..layout
        };
        Layout::refuse(rest, position, if is_input { "the input" } else { "the output" })?;
        if layout.max_vertices > Some(GEOMETRY_VERTICES) {
            bail!(position, "max_vertices cannot be more than {GEOMETRY_VERTICES}");
        }
        let (known, primitive) = (&mut self.shader.geometry, layout.primitive.map(|primitive| primitive.0));
        let is_new_input = is_input && known.input.is_none();
        if !agree(if is_input { &mut known.input } else { &mut known.output }, primitive)
            || !agree(&mut known.max_vertices, layout.max_vertices)
        {
            bail!(position, "this layout differs from an earlier one");
        }
        if let Some(primitive) = primitive.filter(|_| is_new_input) {
            for input in self.shader.variables.iter_mut().filter(|variable| variable.storage == Storage::In) {
                input.take_vertices(primitive.vertices(), Some(position))?;
            }
        }
        Ok(())
    }

    /// The length that a geometry shader's input has, given the one that it is declared with.
    pub(super) fn input_vertices(&mut self, position: Position, declared: usize) -> Result<usize> {
        let from_layout = self.shader.geometry.input.map(Primitive::vertices);
        match from_layout.or(self.input_length) {
            Some(known) if declared != 0 && declared != known => {
                bail!(position, "the inputs have {known} vertices, not {declared}")
            }
            None if declared != 0 => self.input_length = Some(declared),
            _ => {}
        }
        Ok(from_layout.unwrap_or(declared))
    }
}
