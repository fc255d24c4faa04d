//! Qualifiers, and which of them a variable may have (GLSL 3.30, sections 4.3 to 4.7).

use ferrogl_ir::limits::{COMBINED_TEXTURE_IMAGE_UNITS, UNIFORM_LOCATIONS};
use ferrogl_ir::{Position, Result, Scalar, Stage, bail};

use super::layouts::Layout;
use super::parser::Parser;
use super::scopes::Symbol;
use crate::dialect::{Extension, NEVER};
use crate::preprocess::Token;
use crate::types::{Precision, Type};
use crate::variable::{Interpolation, Qualities, Storage, Variable};

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Qualifiers<'a> {
    pub constant: bool,
    /// The keyword. The `varying out` of EXT_gpu_shader4 is `out`.
    pub storage: Option<&'a str>,
    pub centroid: bool,
    pub invariant: bool,
    pub interpolation: Option<Interpolation>,
    pub precision: Option<Precision>,
    pub layout: Layout,
}

impl Qualifiers<'_> {
    pub fn is_only_precision(self) -> bool {
        self == Self { precision: self.precision, ..Self::default() }
    }
}

/// Where a qualifier stands among the others. A layout may come anywhere before its rank.
fn rank(word: &str) -> Option<u8> {
    Some(match word {
        "invariant" => 0,
        "smooth" | "flat" | "noperspective" => 1,
        "layout" => 2,
        "centroid" => 3,
        "const" => 4,
        "attribute" | "varying" | "uniform" | "in" | "out" | "inout" => 5,
        "lowp" | "mediump" | "highp" => 6,
        _ => return None,
    })
}

fn precision(word: &str) -> Option<Precision> {
    Some(match word {
        "lowp" => Precision::Low,
        "mediump" => Precision::Medium,
        "highp" => Precision::High,
        _ => return None,
    })
}

/// The type whose default precision a type takes.
fn precision_type(ty: &Type) -> Option<Type> {
    match ty.element() {
        Type::Basic(shape) if shape.scalar == Scalar::Float => Some(Type::FLOAT),
        Type::Basic(shape) if shape.scalar != Scalar::Bool => Some(Type::INT),
        sampler @ Type::Sampler(_) => Some(sampler.clone()),
        _ => None,
    }
}

impl<'a> Parser<'a> {
    pub(super) fn at_qualifier(&self) -> bool {
        rank(&self.peek().text).is_some() && self.at_keyword()
    }

    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers<'a>> {
        let (mut found, mut seen, mut latest) = (Qualifiers::default(), 0u8, 0);
        let any_order = self.dialect.has(Extension::Pack420);
        while let Some(rank) = rank(&self.peek().text).filter(|_| self.at_keyword()) {
            let Token { text, position, .. } = self.advance();
            let is_layout = **text == *"layout";
            if seen >> rank & 1 != 0 && !(is_layout && any_order) {
                bail!(*position, "`{text}` follows another qualifier of its kind");
            }
            // EXT_gpu_shader4 has `centroid` on either side of the interpolation.
            let is_swapped = (rank, latest) == (1, 3) && self.dialect.has(Extension::GpuShader4);
            if rank < latest && !any_order && !is_swapped {
                bail!(*position, "`{text}` must come before the qualifiers that it follows");
            }
            (seen, latest) = (seen | 1 << rank, if is_layout { latest } else { rank });
            match &**text {
                "invariant" => found.invariant = true,
                "smooth" => found.interpolation = Some(Interpolation::Smooth),
                "flat" => found.interpolation = Some(Interpolation::Flat),
                "noperspective" => found.interpolation = Some(Interpolation::NoPerspective),
                "layout" => self.layout(&mut found.layout)?,
                "centroid" => found.centroid = true,
                "const" => found.constant = true,
                "varying" if self.has_varying_out() && self.accept("out") => found.storage = Some("out"),
                word if rank == 5 => found.storage = Some(word),
                word => found.precision = precision(word),
            }
        }
        Ok(found)
    }

    fn has_varying_out(&self) -> bool {
        self.dialect.has(Extension::GpuShader4) && self.shader.stage == Stage::Fragment
    }

    /// Of a variable that is declared here.
    pub(super) fn storage(&self, position: Position, qualifiers: Qualifiers) -> Result<Storage> {
        let (stage, dialect) = (self.shader.stage, self.dialect);
        let Some(word) = qualifiers.storage else {
            let plain = if self.scopes.is_global() { Storage::Global } else { Storage::Local };
            return Ok(if qualifiers.constant { Storage::Const } else { plain });
        };
        let has_in_out = dialect.has_full_integers()
            || dialect.has(Extension::ExplicitAttribLocation)
            || dialect.has(Extension::FragmentCoordConventions);
        let is_interpolated = qualifiers.interpolation.is_some() && !dialect.has(Extension::GpuShader4);
        Ok(match (word, stage) {
            ("attribute" | "varying", _) if qualifiers.layout.location.is_some() => {
                bail!(position, "use `in` or `out` with a location")
            }
            _ if qualifiers.constant => bail!(position, "a variable cannot be both const and {word}"),
            _ if !self.scopes.is_global() => {
                bail!(position, "{word} variables must be declared outside functions")
            }
            ("uniform", _) => Storage::Uniform,
            ("varying", _) if is_interpolated => {
                bail!(position, "use `in` or `out` with an interpolation qualifier")
            }
            ("attribute", Stage::Vertex) | ("varying", Stage::Fragment) => Storage::In,
            ("varying", _) => Storage::Out,
            ("in", _) if has_in_out => Storage::In,
            ("out", _) if has_in_out => Storage::Out,
            ("attribute", _) => bail!(position, "a {stage} shader cannot have attributes"),
            _ => bail!(position, "a {stage} shader in {dialect} cannot have {word} variables"),
        })
    }

    pub(super) fn passes_between_stages(&self, storage: Storage) -> bool {
        matches!(
            (storage, self.shader.stage),
            (Storage::Out, Stage::Vertex | Stage::Geometry)
                | (Storage::In, Stage::Geometry | Stage::Fragment)
        )
    }

    pub(super) fn check_invariant(&self, position: Position, variable: &Variable) -> Result<()> {
        let allowed = match variable.storage {
            Storage::Out => self.shader.stage != Stage::Fragment || self.dialect.since(130, 100),
            _ if self.dialect.es && variable.name == "gl_FrontFacing" => false,
            storage => self.passes_between_stages(storage) && !self.dialect.since(NEVER, 300),
        };
        if !allowed {
            bail!(
                position,
                "`{}` does not pass on to a later stage, so it cannot be invariant",
                variable.name
            );
        }
        Ok(())
    }

    /// Gives a variable what its qualifiers say, and checks that it may have that.
    pub(super) fn qualify(
        &self,
        position: Position,
        qualifiers: Qualifiers,
        variable: &mut Variable,
    ) -> Result<()> {
        let Qualifiers { centroid, invariant, interpolation, .. } = qualifiers;
        if (centroid || interpolation.is_some()) && !self.passes_between_stages(variable.storage) {
            bail!(position, "`{}` does not pass between stages, so it is not interpolated", variable.name);
        }
        if invariant {
            self.check_invariant(position, variable)?;
        }
        let precision = self.precision_of(position, qualifiers.precision, &variable.ty)?;
        variable.qualities =
            Qualities { centroid, invariant, interpolation, precision, ..variable.qualities };
        self.check_storage(position, variable)?;
        self.apply_layout(position, qualifiers.layout, variable)
    }

    fn apply_layout(&self, position: Position, mut layout: Layout, variable: &mut Variable) -> Result<()> {
        let (stage, qualities) = (self.shader.stage, &mut variable.qualities);
        match (variable.storage, stage) {
            (Storage::In, Stage::Fragment) if variable.name == "gl_FragCoord" => {
                qualities.coordinates = Some(std::mem::take(&mut layout.coordinates))
            }
            (Storage::Uniform, _) if variable.block.is_some() => {
                qualities.row_major = layout.row_major.take().unwrap_or(qualities.row_major)
            }
            (Storage::Uniform, _) => {
                qualities.location =
                    layout.location.take_if(|_| self.dialect.has(Extension::ExplicitUniformLocation));
                qualities.unit =
                    layout.binding.take_if(|_| matches!(variable.ty.element(), Type::Sampler(_)));
            }
            (Storage::In, Stage::Vertex) => qualities.location = layout.location.take(),
            (storage, _) if self.passes_between_stages(storage) && self.dialect.since(410, NEVER) => {
                qualities.location = layout.location.take()
            }
            (Storage::Out, Stage::Fragment) => {
                qualities.location = layout.location.take();
                qualities.source = layout.index.take_if(|_| qualities.location.is_some());
            }
            _ => {}
        }
        if qualities.source > Some(1) {
            bail!(position, "the index of an output is 0 or 1");
        }
        if qualities.unit.is_some_and(|unit| unit + variable.ty.size().max(1) > COMBINED_TEXTURE_IMAGE_UNITS)
        {
            bail!(
                position,
                "`{}` is bound past the {COMBINED_TEXTURE_IMAGE_UNITS} texture image units",
                variable.name
            );
        }
        let is_past = |first| first + variable.ty.locations() > UNIFORM_LOCATIONS;
        if variable.storage == Storage::Uniform && qualities.location.is_some_and(is_past) {
            bail!(position, "`{}` lies past the last location", variable.name);
        }
        if layout == Layout::default() {
            Ok(())
        } else {
            Layout::refuse(layout, position, &format!("`{}`", variable.name))
        }
    }

    fn check_storage(&self, position: Position, variable: &Variable) -> Result<()> {
        let (Variable { ty, storage, name, .. }, dialect, stage) =
            (variable, self.dialect, self.shader.stage);
        let is_struct = matches!(ty.element(), Type::Struct(_));
        let has_integers = || ty.holds(Scalar::Int) || ty.holds(Scalar::Uint);
        let is_flat = variable.qualities.interpolation == Some(Interpolation::Flat);
        let rule = match (storage, stage) {
            _ if *ty == Type::Void => "a variable must hold something",
            (Storage::Uniform, _) if variable.block.is_none() => return Ok(()),
            _ if ty.has_sampler() => "samplers must be parameters, or uniforms outside blocks",
            (Storage::Local | Storage::Global | Storage::Const | Storage::Uniform, _) => return Ok(()),
            _ if ty.holds(Scalar::Bool) => "inputs and outputs hold no bool",
            _ if !dialect.has_full_integers() && has_integers() => {
                "inputs and outputs hold floats before GLSL 1.30"
            }
            (Storage::In, Stage::Vertex) if is_struct => "an attribute is no structure",
            (Storage::In, Stage::Vertex) if ty.is_array() && !dialect.since(150, NEVER) => {
                "an attribute is no array before GLSL 1.50"
            }
            (Storage::Out, Stage::Fragment) if ty.element().shape().is_none_or(|shape| shape.is_matrix()) => {
                "a fragment output is a scalar or a vector, or an array of them"
            }
            (Storage::In, Stage::Vertex) | (Storage::Out, Stage::Fragment) => return Ok(()),
            _ if is_struct && !dialect.since(150, 300) => "a varying is no structure before GLSL 1.50",
            _ if is_struct && dialect.es && !ty.is_plain_structure() => {
                "a structure here holds no array or structure, and is in none"
            }
            _ if !is_flat && (stage == Stage::Fragment || dialect.es) && has_integers() => {
                "integers must be `flat`"
            }
            _ => return Ok(()),
        };
        bail!(position, "`{name}` cannot have the type {ty}: {rule}")
    }

    /// `precision highp float;`
    pub(super) fn default_precision(&mut self) -> Result<()> {
        let position = self.advance().position;
        let Some(precision) = precision(&self.peek().text) else { return self.unexpected("a precision") };
        self.advance();
        let ty = self.type_specifier()?;
        if precision_type(&ty).as_ref() != Some(&ty) {
            bail!(position, "only float, int and samplers have a default precision, not {ty}");
        }
        self.scopes.add(&format!("precision {ty}").into(), Symbol::Precision(precision));
        self.expect(";")
    }

    /// The precision that something of a type has in GLSL ES, given the one that it is declared with.
    pub(super) fn precision_of(
        &self,
        position: Position,
        given: Option<Precision>,
        ty: &Type,
    ) -> Result<Option<Precision>> {
        if given.is_none() && !self.dialect.es {
            return Ok(None);
        }
        let Some(ty) = precision_type(ty) else {
            return if given.is_some() { bail!(position, "{ty} takes no precision") } else { Ok(None) };
        };
        if given.is_some() {
            return Ok(given.filter(|_| self.dialect.es));
        }
        let key = format!("precision {ty}");
        Ok(Some(match (self.scopes.find(&key), &key["precision ".len()..], self.shader.stage) {
            (Some(&Symbol::Precision(precision)), ..) => precision,
            (_, "sampler2D" | "samplerCube" | "samplerExternalOES", _) => Precision::Low,
            (_, "int", Stage::Fragment) => Precision::Medium,
            (_, "int" | "float", Stage::Vertex) => Precision::High,
            _ if self.dialect.lenient => Precision::High,
            _ => bail!(
                position,
                "{ty} has no default precision here; give one, as in `precision mediump {ty};`"
            ),
        }))
    }
}
