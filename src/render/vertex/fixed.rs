//! The fixed-function vertex stage (OpenGL 2.1, sections 2.11 to 2.14).

use ferrogl_ir::{Attribute, Varying};
use ferrogl_simd::{F32, Isa, kernel, set_bits, unrolled};
use glam::{DMat3, Mat3, Mat4};

use super::lighting::light;
use super::piece::{Piece, Scratch, store_color, store_floats};
use super::tex_gen::tex_coords;
use crate::math::{V3, attenuation, cartesian, length, normalize, transform, transform3};
use crate::state::{FogSource, Normals, PointSize};

pub fn positions<S: Isa>(piece: &Piece, scratch: &mut Scratch) {
    kernel!(S, {
        let stage = &*piece.pipeline.vertex;
        let to_clip = stage.state.projection * *piece.modelview;
        for (group, [clip, eye, _]) in scratch.clip.iter_mut().enumerate() {
            piece.fetcher.fetch::<S>(1 << Attribute::POSITION.0, piece.ids, group, &mut scratch.inputs);
            let object = scratch.inputs.get::<S>(Attribute::POSITION);
            store_floats(&transform(&to_clip, object), bytemuck::cast_slice_mut(clip));
            if stage.projection.has_user_planes() {
                store_floats(&transform(piece.modelview, object), bytemuck::cast_slice_mut(eye));
            }
        }
    })
}

/// Returns a bit for each set of texture coordinates that is projective.
pub fn varyings<S: Isa>(piece: &mut Piece, scratch: &mut Scratch) -> u8 {
    kernel!(S, {
        let (pipeline, inputs) = (piece.pipeline, &mut *scratch.inputs);
        let (stage, state, layout) = (&*pipeline.vertex, &pipeline.vertex.state, &pipeline.layout);
        let colors = [Varying::Color, Varying::SecondaryColor];
        let lighting = state.lighting.as_ref().filter(|_| layout.has(colors[0]) || layout.has(colors[1]));
        let needs_normal = pipeline.attributes >> Attribute::NORMAL.0 & 1 != 0;
        let needs_eye = lighting.is_some_and(|lighting| stage.lighting_needs_eye(lighting))
            || layout.has(Varying::FogCoord)
            || layout.needs.point_size
            || set_bits(layout.tex_coords()).any(|unit| state.tex_coords[unit].generate != [None; 4]);
        let normal_matrix =
            if needs_normal { normal_matrix(piece.modelview, state.normals) } else { Mat3::IDENTITY };
        let attributes = pipeline.attributes & !(u64::from(!needs_eye) << Attribute::POSITION.0);
        let mut projective = 0;

        for (group, rows) in piece.varyings.chunks_exact_mut(layout.rows).enumerate() {
            piece.fetcher.fetch::<S>(attributes, piece.ids, group, inputs);
            let zero = F32::<S>::splat(0.0);
            let (mut eye, mut point, mut normal) = ([zero; 4], [zero; 3], [zero; 3]);
            if needs_eye {
                eye = transform(piece.modelview, inputs.get(Attribute::POSITION));
                point = cartesian(eye);
            }
            if needs_normal {
                let [x, y, z, _] = inputs.get(Attribute::NORMAL);
                normal = transform3(&normal_matrix, [x, y, z]);
                if state.normals == Normals::Normalized {
                    normal = normalize(normal);
                }
            }

            for side in 0..1 + usize::from(layout.back != 0) {
                let values = match lighting {
                    Some(lighting) => {
                        let normal: V3<S> = if side == 0 { normal } else { unrolled!(3, |i| -normal[i]) };
                        light(stage, lighting, side == 1, inputs, point, normal)
                    }
                    None => [inputs.get(Attribute::COLOR), inputs.get(Attribute::SECONDARY_COLOR)],
                };
                unrolled!(2, |i| if layout.has(colors[i]) {
                    store_color(pipeline, values[i], rows, layout.row(colors[i]) + side * layout.back);
                });
            }
            for unit in set_bits(layout.tex_coords()) {
                let coords = tex_coords(&state.tex_coords[unit], unit, inputs, eye, normal);
                projective |= u8::from(coords[3].ne(1.0).any()) << unit;
                store_floats(&coords, &mut rows[layout.rows_of(Varying::TexCoord(unit as u8).slot())]);
            }
            if layout.has(Varying::FogCoord) {
                let coordinate = match state.fog_source {
                    FogSource::Coordinate => inputs.get(Attribute::FOG_COORD)[0],
                    _ if pipeline.captures => length(point),
                    FogSource::EyeRadial => length(point),
                    FogSource::EyePlane | FogSource::EyePlaneAbsolute => point[2],
                };
                let values = [coordinate, zero, zero, F32::splat(1.0)];
                store_floats(&values, &mut rows[layout.rows_of(Varying::FogCoord.slot())]);
            }
            for slot in set_bits(layout.slots >> Varying::Generic(0).slot()) {
                store_floats(&[zero; 4], &mut rows[layout.rows_of(Varying::Generic(slot as u8).slot())]);
            }
            if layout.needs.point_size {
                let divisor = attenuation(length(point), state.point_size.attenuation);
                let size = match state.point_size.from_array {
                    true => inputs.get(PointSize::ATTRIBUTE)[0],
                    false => F32::splat(state.point_size.size),
                };
                (size / divisor.sqrt()).as_i32().store(&mut rows[layout.point_size]);
            }
            if layout.needs.edge_flag {
                rows[layout.edge_flag] = bytemuck::cast(*inputs.component(Attribute::EDGE_FLAG, 0));
            }
            if layout.needs.clip_position {
                rows[layout.clip_position..][..4]
                    .copy_from_slice(bytemuck::cast_slice(&scratch.clip[group][0]));
            }
        }
        projective
    })
}

/// The inverse transpose of the modelview matrix's corner; its cofactors alone, if it has no inverse. It is found in
/// double precision, since the determinant of a strong scaling leaves the range of a float.
#[inline(always)]
fn normal_matrix(modelview: &Mat4, normals: Normals) -> Mat3 {
    let DMat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from_mat4(*modelview).as_dmat3();
    let cofactors = DMat3::from_cols(y.cross(z), z.cross(x), x.cross(y));
    let determinant = x.dot(cofactors.x_axis);
    let divisor = match normals {
        Normals::AsGiven => determinant,
        Normals::Rescaled => cofactors.z_axis.length(),
        // Only the direction matters, and this keeps the product with any normal in range.
        Normals::Normalized => {
            cofactors.x_axis.abs().max(cofactors.y_axis.abs()).max(cofactors.z_axis.abs()).max_element()
        }
    };
    let divisor = if determinant < 0.0 { -divisor.abs() } else { divisor };
    if divisor == 0.0 { cofactors } else { cofactors * divisor.recip() }.as_mat3()
}
