//! Matrix stacks (OpenGL 2.1, section 2.11.2), with the colour matrix and the program matrices.

use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enumerated::nth;
use super::error::{GlResult, invalid_enum, invalid_value, stack_overflow, stack_underflow};
use super::scalar::{Scalar, floats};
use super::types::*;
use super::value::{Value, queries};
use ferrogl_render::TEXTURE_UNITS;
use glam::{DMat4, DVec3, Mat4, Vec3, Vec4};

pub const PROGRAM_MATRICES: usize = 8;
const MAX_DEPTH: usize = 64;

const MODELVIEW: usize = 0;
const PROJECTION: usize = 1;
const COLOR: usize = 2;
const TEXTURE: usize = 3;
const PROGRAM: usize = TEXTURE + TEXTURE_UNITS;

#[derive(Default)]
struct Stack {
    top: Mat4,
    below: Vec<Mat4>,
}

#[derive(Default)]
pub struct Matrices([Stack; PROGRAM + PROGRAM_MATRICES]);

impl Matrices {
    pub fn modelview(&self) -> &Mat4 {
        &self.0[MODELVIEW].top
    }

    pub fn projection(&self) -> &Mat4 {
        &self.0[PROJECTION].top
    }

    pub fn texture(&self, unit: usize) -> &Mat4 {
        &self.0[TEXTURE + unit].top
    }

    pub fn program(&self, index: usize) -> &Mat4 {
        &self.0[PROGRAM + index].top
    }

    /// Takes a plane from object to eye coordinates; a singular modelview leaves it as it is.
    pub(super) fn plane_to_eye(&self, plane: [f64; 4]) -> Vec4 {
        let (plane, modelview) = (glam::DVec4::from(plane), self.modelview().as_dmat4());
        (if modelview.determinant() == 0.0 { plane } else { modelview.inverse().transpose() * plane })
            .as_vec4()
    }
}

/// A matrix from 16 values, column by column.
pub fn matrix<T: Scalar>(values: [T; 16]) -> Mat4 {
    Mat4::from_cols_array(&floats(values))
}

/// Exact at quarter turns, so that axis-aligned scenes stay aligned.
fn sin_cos_degrees(angle: f32) -> (f32, f32) {
    let angle = if angle.abs() < 1e6 { angle } else { libm::fmodf(angle, 360.0) };
    let quarters = (angle / 90.0 + 0.5f32.copysign(angle)) as i32;
    let (sin, cos) = libm::sincosf((angle - quarters as f32 * 90.0).to_radians());
    [(sin, cos), (cos, -sin), (-sin, -cos), (-cos, sin)][quarters as usize % 4]
}

impl Context {
    pub fn color_matrix(&self) -> Mat4 {
        self.matrices.0[COLOR].top
    }

    #[inline]
    fn stack_index(&self, mode: GLenum) -> GlResult<usize> {
        Ok(match mode {
            GL_MODELVIEW => MODELVIEW,
            GL_PROJECTION => PROJECTION,
            GL_COLOR => COLOR,
            GL_TEXTURE => TEXTURE + self.coordinate_unit()?,
            _ => {
                PROGRAM
                    + nth(mode, GL_MATRIX0_ARB, PROGRAM_MATRICES).ok_or_else(|| invalid_enum("mode", mode))?
            }
        })
    }

    #[inline]
    fn stack_mut(&mut self) -> GlResult<&mut Stack> {
        let index = self.stack_index(self.state.transform.matrix_mode)?;
        // The modelview matrix goes with each draw.
        if index != MODELVIEW {
            self.dirty |= Dirty::VERTEX;
        }
        Ok(&mut self.matrices.0[index])
    }

    pub fn matrix_mode(&mut self, mode: GLenum) -> GlResult {
        if mode != GL_TEXTURE {
            self.stack_index(mode)?;
        }
        self.state.transform.matrix_mode = mode;
        Ok(())
    }

    pub fn push_matrix(&mut self) -> GlResult {
        let stack = &mut self.matrices.0[self.stack_index(self.state.transform.matrix_mode)?];
        if stack.below.len() + 1 == MAX_DEPTH {
            return Err(stack_overflow("matrix"));
        }
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> GlResult {
        let stack = self.stack_mut()?;
        stack.top = stack.below.pop().ok_or_else(|| stack_underflow("matrix"))?;
        Ok(())
    }

    pub fn load_matrix(&mut self, matrix: Mat4) -> GlResult {
        if self.matrices.0[self.stack_index(self.state.transform.matrix_mode)?].top != matrix {
            self.flush_vertices();
            self.stack_mut()?.top = matrix;
        }
        Ok(())
    }

    pub fn load_identity(&mut self) -> GlResult {
        self.load_matrix(Mat4::IDENTITY)
    }

    pub fn mult_matrix(&mut self, matrix: Mat4) -> GlResult {
        self.stack_mut().map(|stack| stack.top *= matrix)
    }

    pub fn translate(&mut self, [x, y, z]: [f32; 3]) -> GlResult {
        let top = &mut self.stack_mut()?.top;
        top.w_axis += top.x_axis * x + top.y_axis * y + top.z_axis * z;
        Ok(())
    }

    pub fn scale(&mut self, [x, y, z]: [f32; 3]) -> GlResult {
        let top = &mut self.stack_mut()?.top;
        *top = Mat4::from_cols(top.x_axis * x, top.y_axis * y, top.z_axis * z, top.w_axis);
        Ok(())
    }

    pub fn rotate(&mut self, [angle, x, y, z]: [f32; 4]) -> GlResult {
        let top = &mut self.stack_mut()?.top;
        // Programs pass a zero axis with a zero angle, and expect no rotation.
        let Some(axis) = Vec3::new(x, y, z).as_dvec3().try_normalize().map(DVec3::as_vec3) else {
            return Ok(());
        };
        let (sin, cos) = sin_cos_degrees(angle);
        let turn = |unit: Vec3, along: f32| {
            let parallel = axis * along;
            let turned = parallel + (unit - parallel) * cos + axis.cross(unit) * sin;
            top.x_axis * turned.x + top.y_axis * turned.y + top.z_axis * turned.z
        };
        *top =
            Mat4::from_cols(turn(Vec3::X, axis.x), turn(Vec3::Y, axis.y), turn(Vec3::Z, axis.z), top.w_axis);
        Ok(())
    }

    pub fn ortho(&mut self, [left, right, bottom, top, near, far]: [f64; 6]) -> GlResult {
        let (low, high) = (DVec3::new(left, bottom, near), DVec3::new(right, top, far));
        let size = extent(low, high)?;
        let scale = DMat4::from_scale(DVec3::new(2.0, 2.0, -2.0) / size);
        self.mult_matrix(DMat4 { w_axis: (-(high + low) / size).extend(1.0), ..scale }.as_mat4())
    }

    pub fn frustum(&mut self, [left, right, bottom, top, near, far]: [f64; 6]) -> GlResult {
        if near <= 0.0 || far <= 0.0 {
            return Err(invalid_value!("near is {near} and far is {far}; both must be positive"));
        }
        let (low, high) = (DVec3::new(left, bottom, near), DVec3::new(right, top, far));
        let size = extent(low, high)?;
        let middle = (high + low) / size;
        let columns = [
            [2.0 * near / size.x, 0.0, 0.0, 0.0],
            [0.0, 2.0 * near / size.y, 0.0, 0.0],
            [middle.x, middle.y, -middle.z, -1.0],
            [0.0, 0.0, -2.0 * far * near / size.z, 0.0],
        ];
        self.mult_matrix(DMat4::from_cols_array_2d(&columns).as_mat4())
    }

    pub(super) fn query_matrices(&self, pname: GLenum) -> GlResult<Option<Value>> {
        let stack = |mode| self.stack_index(mode).map(|index| &self.matrices.0[index]);
        let columns = |mode| stack(mode).map(|stack| stack.top.to_cols_array());
        let bits = |mode| columns(mode).map(bytemuck::cast::<_, [i32; 16]>);
        let rows = |mode| stack(mode).map(|stack| stack.top.transpose().to_cols_array());
        let depth = |mode| stack(mode).map(|stack| stack.below.len() + 1);
        let mode = self.state.transform.matrix_mode;
        Ok(queries! { pname;
            GL_MATRIX_MODE => mode,
            GL_MODELVIEW_MATRIX => columns(GL_MODELVIEW)?,
            GL_PROJECTION_MATRIX => columns(GL_PROJECTION)?,
            GL_TEXTURE_MATRIX => columns(GL_TEXTURE)?,
            GL_MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES => bits(GL_MODELVIEW)?,
            GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES => bits(GL_PROJECTION)?,
            GL_TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES => bits(GL_TEXTURE)?,
            GL_COLOR_MATRIX => columns(GL_COLOR)?,
            GL_CURRENT_MATRIX_ARB => columns(mode)?,
            GL_TRANSPOSE_MODELVIEW_MATRIX => rows(GL_MODELVIEW)?,
            GL_TRANSPOSE_PROJECTION_MATRIX => rows(GL_PROJECTION)?,
            GL_TRANSPOSE_TEXTURE_MATRIX => rows(GL_TEXTURE)?,
            GL_TRANSPOSE_COLOR_MATRIX => rows(GL_COLOR)?,
            GL_TRANSPOSE_CURRENT_MATRIX_ARB => rows(mode)?,
            GL_MODELVIEW_STACK_DEPTH => depth(GL_MODELVIEW)?,
            GL_PROJECTION_STACK_DEPTH => depth(GL_PROJECTION)?,
            GL_TEXTURE_STACK_DEPTH => depth(GL_TEXTURE)?,
            GL_COLOR_MATRIX_STACK_DEPTH => depth(GL_COLOR)?,
            GL_CURRENT_MATRIX_STACK_DEPTH_ARB => depth(mode)?,
            GL_MAX_MODELVIEW_STACK_DEPTH
            | GL_MAX_PROJECTION_STACK_DEPTH
            | GL_MAX_TEXTURE_STACK_DEPTH
            | GL_MAX_COLOR_MATRIX_STACK_DEPTH
            | GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB => MAX_DEPTH,
            GL_MAX_PROGRAM_MATRICES_ARB => PROGRAM_MATRICES,
        })
    }
}

fn extent(low: DVec3, high: DVec3) -> GlResult<DVec3> {
    if low.cmpeq(high).any() {
        return Err(invalid_value!("the volume from {low} to {high} is flat"));
    }
    Ok(high - low)
}
