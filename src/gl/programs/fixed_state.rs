//! The fixed-function state as programs read it (ARB_vertex_program, tables X.3.2 to X.3.8).

use ferrogl_ir::{Attribute, Material, Matrix, Reflectance, Side, State};
use ferrogl_render::unit_vector;
use glam::{Mat4, Vec3, Vec4};

use crate::gl::attributes::bit;
use crate::gl::context::Context;

const REFLECTANCES: [Material; 3] = [Material::Ambient, Material::Diffuse, Material::Specular];

/// A bit for each material attribute that a piece of state follows from.
pub fn materials_behind(state: State) -> u64 {
    let of = |side, property| bit(Attribute::material(side == Side::Back, property));
    match state {
        State::Material(side, color) | State::LightProduct(_, side, color) => {
            of(side, REFLECTANCES[color as usize])
        }
        State::Emission(side) => of(side, Material::Emission),
        State::Shininess(side) => of(side, Material::ShininessAndIndices),
        State::SceneColor(side) => {
            of(side, Material::Ambient) | of(side, Material::Diffuse) | of(side, Material::Emission)
        }
        _ => 0,
    }
}

pub struct StateReader<'a> {
    context: &'a Context,
    /// The matrix last derived, with whether it is an inverse: its rows are read one after another.
    derived: Option<((Matrix, bool), Mat4)>,
}

impl<'a> StateReader<'a> {
    pub fn new(context: &'a Context) -> Self {
        Self { context, derived: None }
    }

    fn matrix(&mut self, which: Matrix, inverse: bool) -> &Mat4 {
        self.derived.take_if(|derived| derived.0 != (which, inverse));
        let matrices = &self.context.matrices;
        let derive = || {
            let matrix = match which {
                Matrix::Modelview => *matrices.modelview(),
                Matrix::Projection => *matrices.projection(),
                Matrix::ModelviewProjection => matrices.projection() * matrices.modelview(),
                Matrix::Texture(unit) => *matrices.texture(unit.into()),
                Matrix::Program(index) => *matrices.program(index.into()),
            };
            ((which, inverse), if inverse { inverse_or_identity(&matrix) } else { matrix })
        };
        &self.derived.get_or_insert_with(derive).1
    }

    fn material(&self, side: Side, property: Material) -> Vec4 {
        self.context.current[Attribute::material(side == Side::Back, property).index()].into()
    }

    fn reflectance(&self, side: Side, color: Reflectance) -> Vec4 {
        self.material(side, REFLECTANCES[color as usize])
    }

    pub fn read(&mut self, wanted: State) -> [f32; 4] {
        let state = &self.context.state;
        let (point, fog) = (&state.point, &state.fog);
        let light = |index: u8| &state.lighting.lights[usize::from(index)];
        let intensity = |index, color| {
            [light(index).ambient, light(index).diffuse, light(index).specular][color as usize]
        };
        let scalar = |value| Vec4::new(value, 0.0, 0.0, 1.0);
        let vector = match wanted {
            State::MatrixRow { matrix, inverse, transpose, row } => {
                let matrix = self.matrix(matrix, inverse);
                if transpose { matrix.col(row.into()) } else { matrix.row(row.into()) }
            }
            State::NormalScale => {
                scalar(self.matrix(Matrix::Modelview, true).row(2).truncate().as_dvec3().length_recip() as f32)
            }
            State::DepthRange => {
                let [near, far] = state.viewport.depth_range.map(|depth| depth as f32);
                Vec4::new(near, far, far - near, 1.0)
            }
            State::TargetHeight => scalar(self.context.target_height() as f32),
            State::ClipPlane(plane) => state.transform.clip_planes[usize::from(plane)],
            State::PointSize => Vec4::new(point.size, point.min_size, point.max_size, point.fade_threshold),
            State::PointAttenuation => point.attenuation.extend(1.0),
            State::Material(side, color) => self.reflectance(side, color),
            State::Emission(side) => self.material(side, Material::Emission),
            State::Shininess(side) => scalar(self.material(side, Material::ShininessAndIndices).x),
            State::Light(index, color) => intensity(index, color),
            State::LightPosition(index) => light(index).position,
            State::LightHalfVector(index) => {
                let direction = unit_vector(light(index).position.truncate());
                (direction + Vec3::Z).normalize_or_zero().extend(1.0)
            }
            State::LightAttenuation(index) => light(index).attenuation.extend(light(index).spot_exponent),
            State::SpotDirection(index) => {
                let cosine = libm::cos(f64::from(light(index).spot_cutoff).to_radians());
                light(index).spot_direction.extend(cosine as f32)
            }
            State::SpotCutoff(index) => scalar(light(index).spot_cutoff),
            State::LightModelAmbient => state.lighting.ambient,
            State::SceneColor(side) => {
                let ambient = state.lighting.ambient * self.material(side, Material::Ambient);
                (ambient + self.material(side, Material::Emission))
                    .with_w(self.material(side, Material::Diffuse).w)
            }
            State::LightProduct(index, side, color) => {
                self.reflectance(side, color) * intensity(index, color).with_w(1.0)
            }
            State::TexEnvColor(unit) => {
                self.context.fragment_color(state.tex_env[usize::from(unit)].color.to_array()).into()
            }
            State::EyePlane(unit, axis) => state.tex_gen[usize::from(unit)].eye_planes[usize::from(axis)],
            State::ObjectPlane(unit, axis) => {
                state.tex_gen[usize::from(unit)].object_planes[usize::from(axis)]
            }
            State::FogColor => self.context.fragment_color(fog.color.to_array()).into(),
            State::FogParameters => {
                let scale = if fog.end == fog.start { f32::MAX } else { 1.0 / (fog.end - fog.start) };
                Vec4::new(fog.density, fog.start, fog.end, scale)
            }
            State::Env(_) | State::Local(_) => unreachable!("the program's own object has these"),
        };
        vector.into()
    }
}

/// In double precision, since the determinant of a strong scaling leaves the range of a float.
fn inverse_or_identity(matrix: &Mat4) -> Mat4 {
    Some(matrix.as_dmat4().inverse().as_mat4()).filter(Mat4::is_finite).unwrap_or_default()
}
