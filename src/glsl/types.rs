//! The types of the language. A value is its scalars in order: columns, fields and elements one after another.

use std::fmt;
use std::sync::Arc;

use ferrogl_ir::{SamplerType, Scalar};

use crate::samplers;

/// A scalar, vector or matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub scalar: Scalar,
    pub rows: u8,
    pub columns: u8,
}

impl Shape {
    pub fn size(self) -> usize {
        usize::from(self.rows * self.columns)
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub precision: Option<Precision>,
}

#[derive(Debug)]
pub struct Struct {
    pub name: String,
    pub fields: Vec<Field>,
    size: usize,
    pub depth: u32,
    has_sampler: bool,
}

/// Each declaration makes a type of its own.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Basic(Shape),
    Sampler(SamplerType),
    Struct(Arc<Struct>),
    /// The length is 0 until it is known.
    Array(Arc<Type>, usize),
}

impl Type {
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const UINT: Self = Self::vector(Scalar::Uint, 1);
    pub const FLOAT: Self = Self::floats(1);
    pub const VEC4: Self = Self::floats(4);

    pub const fn vector(scalar: Scalar, rows: u8) -> Self {
        Self::Basic(Shape { scalar, rows, columns: 1 })
    }

    pub const fn floats(rows: u8) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self::Basic(Shape { scalar: Scalar::Float, rows, columns })
    }

    pub fn array(self, length: usize) -> Self {
        Self::Array(Arc::new(self), length)
    }

    pub fn structure(name: &str, fields: Vec<Field>) -> Self {
        let types = || fields.iter().map(|field| &field.ty);
        Self::Struct(Arc::new(Struct {
            name: name.into(),
            size: types().map(Self::size).fold(0, usize::saturating_add),
            depth: 1 + types().map(Self::depth).max().unwrap_or(0),
            has_sampler: types().any(Self::has_sampler),
            fields,
        }))
    }

    /// The type that a keyword of any version names.
    pub fn from_keyword(word: &str) -> Option<Self> {
        Some(match *word.as_bytes() {
            [b'v', b'e', b'c', rows @ b'2'..=b'4'] => Self::floats(rows - b'0'),
            [b'i', b'v', b'e', b'c', rows @ b'2'..=b'4'] => Self::vector(Scalar::Int, rows - b'0'),
            [b'u', b'v', b'e', b'c', rows @ b'2'..=b'4'] => Self::vector(Scalar::Uint, rows - b'0'),
            [b'b', b'v', b'e', b'c', rows @ b'2'..=b'4'] => Self::vector(Scalar::Bool, rows - b'0'),
            [b'm', b'a', b't', side @ b'2'..=b'4'] => Self::matrix(side - b'0', side - b'0'),
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
                Self::matrix(columns - b'0', rows - b'0')
            }
            _ => match word {
                "void" => Self::Void,
                "bool" => Self::BOOL,
                "int" => Self::INT,
                "uint" => Self::UINT,
                "float" => Self::FLOAT,
                _ => Self::Sampler(samplers::from_keyword(word)?),
            },
        })
    }

    /// In scalars.
    #[inline]
    pub fn size(&self) -> usize {
        match self {
            Self::Void => 0,
            Self::Basic(shape) => shape.size(),
            Self::Sampler(_) => 1,
            Self::Struct(structure) => structure.size,
            Self::Array(element, length) => element.size_of_array(*length),
        }
    }

    /// Keeps the recursion out of `size`, which can then be inlined.
    #[inline(never)]
    fn size_of_array(&self, length: usize) -> usize {
        self.size().saturating_mul(length)
    }

    /// Visits the type of each scalar in order. A sampler is the number of its unit.
    pub fn each_scalar(&self, visit: &mut impl FnMut(Scalar)) {
        match self {
            Self::Void => {}
            Self::Basic(shape) => (0..shape.size()).for_each(|_| visit(shape.scalar)),
            Self::Sampler(_) => visit(Scalar::Int),
            Self::Struct(structure) => structure.fields.iter().for_each(|field| field.ty.each_scalar(visit)),
            Self::Array(element, length) => (0..*length).for_each(|_| element.each_scalar(visit)),
        }
    }

    /// Makes something of each scalar's position and type.
    pub fn map_scalars<T>(&self, mut make: impl FnMut(usize, Scalar) -> T) -> Vec<T> {
        let mut all = Vec::with_capacity(self.size());
        self.each_scalar(&mut |scalar| all.push(make(all.len(), scalar)));
        all
    }

    pub fn shape(&self) -> Option<Shape> {
        match self {
            Self::Basic(shape) => Some(*shape),
            _ => None,
        }
    }

    /// An array's element, or else the type itself.
    pub fn element(&self) -> &Self {
        match self {
            Self::Array(element, _) => element,
            other => other,
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(..))
    }

    pub fn array_length(&self) -> Option<usize> {
        if let Self::Array(_, length) = self { Some(*length) } else { None }
    }

    pub fn is_unsized(&self) -> bool {
        matches!(self, Self::Array(_, 0))
    }

    /// What indexing gives, and how many there are.
    pub fn indexed(&self) -> Option<(Self, usize)> {
        match self {
            Self::Array(element, length) => Some(((**element).clone(), *length)),
            Self::Basic(shape) if shape.is_matrix() => Some((Self::floats(shape.rows), shape.columns.into())),
            Self::Basic(shape) if shape.rows > 1 => Some((Self::vector(shape.scalar, 1), shape.rows.into())),
            _ => None,
        }
    }

    /// Levels of structures.
    pub fn depth(&self) -> u32 {
        if let Self::Struct(structure) = self.element() { structure.depth } else { 0 }
    }

    pub fn has_sampler(&self) -> bool {
        match self.element() {
            Self::Struct(structure) => structure.has_sampler,
            element => matches!(element, Self::Sampler(_)),
        }
    }

    /// Whether it is `int` or `uint`.
    pub fn is_integer(&self) -> bool {
        *self == Self::INT || *self == Self::UINT
    }

    fn any_leaf(&self, test: &impl Fn(&Self) -> bool) -> bool {
        match self.element() {
            Self::Struct(structure) => structure.fields.iter().any(|field| field.ty.any_leaf(test)),
            element => test(element),
        }
    }

    pub fn holds(&self, scalar: Scalar) -> bool {
        self.any_leaf(&|leaf| leaf.shape().is_some_and(|shape| shape.scalar == scalar))
    }

    pub fn holds_matrix(&self) -> bool {
        self.any_leaf(&|leaf| leaf.shape().is_some_and(Shape::is_matrix))
    }

    /// Whether it is a structure of scalars, vectors and matrices.
    pub fn is_plain_structure(&self) -> bool {
        matches!(self, Self::Struct(structure) if structure.fields.iter().all(|field| field.ty.shape().is_some()))
    }

    /// How many a uniform of this type takes.
    pub fn locations(&self) -> usize {
        match self {
            Self::Struct(structure) => structure.fields.iter().map(|field| field.ty.locations()).sum(),
            Self::Array(element, length) => element.locations() * length,
            _ => 1,
        }
    }

    /// Whether desktop GLSL from 1.20 on converts this type to `other` unasked.
    pub fn converts_to(&self, other: &Self) -> bool {
        matches!(self, Self::Basic(Shape { scalar: Scalar::Int | Scalar::Uint, rows, .. }) if *other == Self::floats(*rows))
    }

    pub fn is_signed_twin_of(&self, other: &Self) -> bool {
        matches!(self, Self::Basic(Shape { scalar: Scalar::Int, rows, .. }) if *other == Self::vector(Scalar::Uint, *rows))
    }

    /// Whether the fields of a type that `matches` have the same precisions.
    pub fn has_precisions_of(&self, other: &Self) -> bool {
        let (Self::Struct(a), Self::Struct(b)) = (self.element(), other.element()) else { return true };
        a.fields
            .iter()
            .zip(&b.fields)
            .all(|(a, b)| a.precision == b.precision && a.ty.has_precisions_of(&b.ty))
    }

    pub fn holds_array(&self) -> bool {
        match self {
            Self::Struct(structure) => structure.fields.iter().any(|field| field.ty.holds_array()),
            _ => self.is_array(),
        }
    }

    /// Equality between types of different shaders.
    pub fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Struct(a), Self::Struct(b)) => {
                let same = |(a, b): (&Field, &Field)| a.name == b.name && a.ty.matches(&b.ty);
                a.name == b.name
                    && a.fields.len() == b.fields.len()
                    && a.fields.iter().zip(&b.fields).all(same)
            }
            (Self::Array(a, a_length), Self::Array(b, b_length)) => a_length == b_length && a.matches(b),
            _ => self == other,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Basic(Shape { scalar, rows, columns }) => match (*columns, *rows) {
                (1, 1) => f.write_str(["bool", "int", "float", "uint"][*scalar as usize]),
                (1, _) => write!(f, "{}vec{rows}", ["b", "i", "", "u"][*scalar as usize]),
                _ if columns == rows => write!(f, "mat{rows}"),
                _ => write!(f, "mat{columns}x{rows}"),
            },
            Self::Sampler(sampler) => f.write_str(&samplers::keyword(*sampler)),
            Self::Struct(structure) => write!(f, "struct {}", structure.name),
            Self::Array(element, 0) => write!(f, "{element}[]"),
            Self::Array(element, length) => write!(f, "{element}[{length}]"),
        }
    }
}
