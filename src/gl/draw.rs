//! Derives the renderer's typed state from GL's, and checks that it can be drawn with.

use super::attributes::{INDEX, bit, bits};
use super::bound_materials::BoundMaterials;
use super::capabilities::Profile;
use super::constants::*;
use super::context::Context;
use super::dirty::Dirty;
use super::enables::Enable;
use super::error::{GlResult, invalid_operation};
use super::state::State;
use ferrogl_ir::UnitSet;
use ferrogl_render::{
    self as render, Attribute, Channels, FogSource, GeometryLayout, Input, Mode, Normals, Primitive,
    TEXTURE_UNITS, TexGen,
};

/// What the renderer was last told, as far as later derivations need it.
#[derive(Default)]
pub(super) struct Derived {
    /// The units that have a texture.
    textured: UnitSet,
    textures: [Option<Channels>; TEXTURE_UNITS],
    /// Whether some texture coordinate is generated from the normal.
    generates_from_normal: bool,
    /// A bit for each attribute that affects drawing. Other arrays are never read.
    pub needed: u64,
    pub geometry: Option<GeometryLayout>,
    /// A program can tell which vertices make up a primitive, and its number.
    pub shows_primitives: bool,
    pub bound_materials: BoundMaterials,
}

impl Context {
    /// Brings all of the renderer's state up to date, or says why nothing can be drawn.
    #[inline]
    pub fn prepare_draw(&mut self) -> GlResult {
        if self.is_stale() {
            self.derive(Dirty::all())?;
        }
        self.drew();
        Ok(())
    }

    /// The same for drawing in some mode.
    #[inline]
    pub(super) fn prepare_primitives(&mut self, mode: Mode) -> GlResult {
        self.prepare_draw()?;
        self.check_mode(mode)
    }

    /// Must follow [`Self::prepare_draw`].
    #[inline]
    pub(super) fn check_mode(&self, mode: Mode) -> GlResult {
        let has_no_rule = self.derived.geometry.is_none() && self.recorder.recording().is_none();
        if has_no_rule { Ok(()) } else { self.check_consumers(mode) }
    }

    fn check_consumers(&self, mode: Mode) -> GlResult {
        let is_polygon = matches!(mode, Mode::Quads | Mode::QuadStrip | Mode::Polygon);
        let made = match (self.derived.geometry, mode.primitive()) {
            (Some(GeometryLayout { input, .. }), given) if given != input || is_polygon => {
                return Err(invalid_operation!(
                    "the mode gives {mode:?}, but the geometry shader takes {input:?}"
                ));
            }
            (Some(layout), _) => layout.output,
            (None, Primitive::LinesAdjacency) => Primitive::Lines,
            (None, Primitive::TrianglesAdjacency) => Primitive::Triangles,
            (None, given) => given,
        };
        match self.recorder.recording() {
            Some(recording) if recording.primitive != made => Err(invalid_operation!(
                "the draw makes {made:?}, but transform feedback records {:?}",
                recording.primitive
            )),
            Some(recording) => recording.check_unmapped(),
            None => Ok(()),
        }
    }

    /// Like [`Self::prepare_draw`], but needs no complete framebuffer.
    pub(super) fn prepare_vertex_stage(&mut self) -> GlResult {
        if self.is_stale() { self.derive(Dirty::TARGET.complement()) } else { Ok(()) }
    }

    #[inline]
    fn is_stale(&self) -> bool {
        !self.dirty.is_empty() || self.programs.in_use() || self.has_unseen_changes()
    }

    #[inline(never)]
    fn derive(&mut self, wanted: Dirty) -> GlResult {
        if wanted.contains(Dirty::TARGET) {
            self.prepare_target()?;
        } else {
            self.notice_shared_changes();
            self.notice_color_kinds(self.color_kinds());
        }
        if self.programs.in_use() {
            self.apply_color_material();
        }
        self.update_programs()?;
        self.derived.bound_materials.note(self.programs.materials(), &self.current);
        if wanted.contains(Dirty::TARGET) {
            // The state stays stale, so that the next draw is checked too.
            self.check_color_buffers().inspect_err(|_| self.dirty |= Dirty::FRAGMENT)?;
        }
        if self.dirty.contains(Dirty::TEXTURES) || self.have_buffer_textures_changed() {
            self.update_textures();
        }
        if self.dirty.contains(Dirty::VERTEX) {
            let state = self.render_vertex_state();
            let mut modes = state.tex_coords.iter().flat_map(|unit| unit.generate.iter().flatten());
            self.derived.generates_from_normal =
                modes.any(|mode| !matches!(mode, TexGen::ObjectLinear(_) | TexGen::EyeLinear(_)));
            self.derived.geometry = state.geometry.as_ref().map(|(_, layout)| *layout);
            self.renderer.set_vertex_state(state);
        }
        if self.dirty.contains(Dirty::RASTER) {
            self.renderer.set_raster_state(self.render_raster_state());
        }
        if self.dirty.contains(Dirty::FRAGMENT) {
            self.renderer.set_fragment_state(self.render_fragment_state());
        }
        if self.dirty.intersects(Dirty::VERTEX | Dirty::RASTER | Dirty::FRAGMENT) {
            self.derived.needed = self.needed_attributes();
            self.derived.shows_primitives = self.derived.geometry.is_some()
                || self.programs.fragment().as_deref().is_some_and(has_flat_inputs);
        }
        self.dirty &= Dirty::TARGET;
        Ok(())
    }

    fn check_color_buffers(&self) -> GlResult {
        if self.color_kinds().has_integers && self.programs.fragment().is_none() && self.is_compatible() {
            return Err(invalid_operation!("only a fragment shader can draw into an integer buffer"));
        }
        self.check_dual_source_blending()
    }

    fn update_textures(&mut self) {
        self.textures.sampled_buffers.clear();
        let is_fixed = self.programs.fragment().is_none() && !self.options.index_mode;
        let enabled = if is_fixed { self.enabled_texture_units() } else { 0 };
        let wanted = self.programs.sampled.units | UnitSet::from_bits(enabled);
        for unit in (wanted | std::mem::take(&mut self.derived.textured)).iter() {
            let usage = self.programs.sampled.usage(unit);
            let texture = wanted.contains(unit).then(|| self.texture_for_draw(unit, usage)).flatten();
            let channels = texture.as_ref().map(|(texture, _)| texture.channels);
            self.renderer.set_texture(unit, texture);
            if channels.is_some() {
                self.derived.textured.insert(unit);
            }
            if let Some(known) = self.derived.textures.get_mut(unit)
                && (std::mem::replace(known, channels) != channels || usage.is_some() && is_fixed)
            {
                self.dirty |= Dirty::FRAGMENT;
            }
        }
    }

    fn render_vertex_state(&self) -> render::VertexState {
        let State { transform, lighting, point, fog, .. } = &self.state;
        let program = self.programs.vertex();
        let clips =
            |plane| self.programs.clips_to_user_planes() && self.is_on(Enable::CLIP_PLANE0.nth(plane));
        let is_lit = self.is_on(Enable::LIGHTING) && program.is_none();
        render::VertexState {
            projection: *self.matrices.projection(),
            viewport: self.render_viewport(),
            clip_planes: std::array::from_fn(|i| clips(i).then_some(transform.clip_planes[i])),
            depth_clamp: self.is_on(Enable::DEPTH_CLAMP),
            cuts_to_viewport: self.capabilities.kind.profile == Profile::Es,
            normals: match (self.is_on(Enable::NORMALIZE), self.is_on(Enable::RESCALE_NORMAL)) {
                (true, _) => Normals::Normalized,
                (false, true) => Normals::Rescaled,
                (false, false) => Normals::AsGiven,
            },
            lighting: is_lit.then(|| self.render_lighting()),
            two_sided: if program.is_some() {
                self.programs.enables.two_side
            } else {
                is_lit && lighting.two_sided
            },
            tex_coords: std::array::from_fn(|unit| self.render_tex_coords(unit)),
            fog_source: fog.source(),
            point_size: render::PointSize {
                size: point.size,
                min: point.min_size,
                max: point.max_size,
                attenuation: if program.is_some() { glam::Vec3::X } else { point.attenuation },
                fade_threshold: point.fade_threshold,
                from_program: program.is_some() && (self.programs.enables.point_size || self.is_es()),
                from_array: self.is_array_enabled(GL_POINT_SIZE_ARRAY_OES) == Some(true) && self.is_es1(),
            },
            index_mode: self.options.index_mode,
            unclamped_colors: !self.clamps_vertex_color(),
            program,
            geometry: self.programs.geometry(),
        }
    }

    fn render_fragment_state(&self) -> render::FragmentState {
        let textures = &self.derived.textures;
        let mut state = self.render_per_fragment();
        state.program = self.programs.fragment();
        if state.program.is_some() {
            return state;
        }
        for unit in bits(self.enabled_texture_units().into()).take_while(|unit| *unit < TEXTURE_UNITS) {
            state.tex_env[unit] = self.state.tex_env[unit].render(unit, textures).map(|env| render::TexEnv {
                constant: self.fragment_color(env.constant.to_array()).into(),
                ..env
            });
        }
        state.color_sum = !self.options.index_mode && self.sums_colors();
        state.fog = self.is_on(Enable::FOG).then(|| self.render_fog());
        state
    }

    /// Fixed lighting always sums (OpenGL 2.1, section 3.9), which is skipped while there is only black to add.
    fn sums_colors(&self) -> bool {
        if !self.is_on(Enable::LIGHTING) || self.programs.vertex().is_some() {
            return self.is_on(Enable::COLOR_SUM);
        }
        self.state.lighting.color_control == GL_SEPARATE_SPECULAR_COLOR
            || self.state.raster_pos.has_secondary_color()
    }

    fn needed_attributes(&self) -> u64 {
        let Derived { textures, generates_from_normal, .. } = &self.derived;
        let when = |condition: bool, attribute| if condition { bit(attribute) } else { 0 };
        let is_outlined = self.state.polygon.modes != [render::PolygonMode::Fill; 2];
        let always = bit(Attribute::POSITION) | when(is_outlined, Attribute::EDGE_FLAG);
        if let Some(program) = self.programs.vertex() {
            return program.interface().inputs.iter().fold(always, |mask, (input, _)| match input {
                Input::Attribute(attribute, _) => mask | bit(*attribute),
                _ => mask,
            });
        }
        let is_lit = self.is_on(Enable::LIGHTING);
        let takes_all = self.programs.fragment().is_some() || !self.is_rendering();
        let tex_coords = (0..TEXTURE_UNITS)
            .map(|unit| when(takes_all || textures[unit].is_some(), Attribute::tex_coord(unit)));
        tex_coords.fold(always, |mask, unit| mask | unit)
            | when(is_lit || *generates_from_normal, Attribute::NORMAL)
            | when(!is_lit || self.is_on(Enable::COLOR_MATERIAL), Attribute::COLOR)
            | when(self.options.index_mode, INDEX)
            | when(self.is_es1(), render::PointSize::ATTRIBUTE)
            | when(takes_all || self.is_on(Enable::COLOR_SUM), Attribute::SECONDARY_COLOR)
            | when(self.state.fog.source() == FogSource::Coordinate, Attribute::FOG_COORD)
    }
}

fn has_flat_inputs(program: &dyn render::Program) -> bool {
    program.interface().inputs.iter().any(|(input, _)| matches!(input, Input::Flat(..)))
}
