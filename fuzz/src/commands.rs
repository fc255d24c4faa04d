//! Calls any entry point, with any scalars and with pointers that are valid for them.
//!
//! Arguments stay small only where a large one would need memory of the caller's or ask for hours of work.

use crate::gl::*;
use crate::input::Input;
use crate::pools::{matches, pool};
use crate::{scene, trace};
use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

pub struct Parameter {
    pub name: &'static str,
    /// Of the scalar, or of what is pointed to.
    pub bytes: usize,
    pub is_float: bool,
    pub pointers: usize,
    pub is_output: bool,
    /// As the registry gives it: a number, a parameter with a factor, or `COMPSIZE(…)`.
    pub length: &'static str,
}

pub struct Command {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    /// Takes addresses and integers as they are, and floats as the bits of an `f64`.
    pub call: unsafe fn(&[i64]),
}

/// A command, with the plausible values of each parameter once it has been called.
pub struct Entry(&'static Command, OnceLock<Vec<Vec<i64>>>);

/// The commands that differ only in type, count and vendor, such as all `glColor*`.
pub type Family = Vec<Entry>;

pub fn families(patterns: &str) -> Vec<Family> {
    let mut families = BTreeMap::<_, Family>::new();
    for command in COMMANDS.iter().filter(|command| matches(patterns, command.name)) {
        let name = command.name.trim_end_matches("ARB").trim_end_matches("EXT").trim_end_matches("MESA");
        let is_vector = name.contains(['1', '2', '3', '4']) && !name.ends_with('D');
        let stem = if is_vector { name.split(char::is_numeric).next().unwrap_or(name) } else { name };
        families.entry(stem).or_default().push(Entry(command, OnceLock::new()));
    }
    families.into_values().collect()
}

/// Address space for pointers whose extent depends on state. Only the pages that are touched exist.
struct Arena(usize);

impl Arena {
    const BYTES: usize = 16 << 30;
    const FILLED: usize = 1 << 14;

    fn new() -> Self {
        use libc::*;
        let flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
        let address =
            unsafe { mmap(std::ptr::null_mut(), Self::BYTES, PROT_READ | PROT_WRITE, flags, -1, 0) };
        assert_ne!(address, MAP_FAILED);
        Self(address as usize)
    }
}

/// For reading and for writing.
static ARENAS: LazyLock<[Arena; 2]> = LazyLock::new(|| [Arena::new(), Arena::new()]);

pub struct Caller {
    /// Arrays may lie in client memory, which bounds the indices. Otherwise they lie in buffer objects.
    client_arrays: bool,
    /// A pixel storage mode has been large, so that no arena can hold an image.
    has_wild_store: bool,
    /// Memory that GL may use after the call that names it.
    lent: Vec<Vec<u8>>,
}

/// One call in the making.
struct Call<'a> {
    command: &'a Command,
    values: Vec<i64>,
    memory: Vec<Vec<u8>>,
}

impl Call<'_> {
    fn is(&self, patterns: &str) -> bool {
        matches(patterns, self.command.name)
    }

    fn scalars(&mut self, names: &str) -> impl Iterator<Item = &mut i64> {
        let all = self.command.parameters.iter().zip(&mut self.values);
        all.filter(move |(it, _)| it.pointers == 0 && !it.is_float && matches(names, it.name)).map(|it| it.1)
    }

    /// As an `int`; 1 if there is no such parameter.
    fn get(&mut self, name: &str) -> i64 {
        self.scalars(name).next().map_or(1, |value| (*value as i32).into())
    }

    /// Leaves negative values, which are errors, as they are.
    fn limit(&mut self, names: &str, most: i32) {
        self.scalars(names).for_each(|value| *value = (*value as i32).min(most).into());
    }

    fn hold(&mut self, bytes: Vec<u8>) -> i64 {
        self.memory.push(bytes);
        // No bytes lie at an address that suits every type.
        self.memory.last_mut().map_or(0, |bytes| bytes.as_mut_ptr().addr().max(8) as i64)
    }
}

fn scalar(input: &mut Input, parameter: &Parameter, pool: &[i64]) -> i64 {
    let integer = match input.byte() {
        kind if parameter.is_float && (kind >= 160 || !parameter.name.starts_with("param")) => {
            return input.float().to_bits() as i64;
        }
        ..232 => input.pick(pool),
        232..240 => i64::from(input.byte() as i8),
        _ => input.wild_integer(),
    };
    if parameter.is_float { (integer as f64).to_bits() as i64 } else { integer }
}

/// Exactly `count` elements, each made as `scalar` makes them.
fn elements(parameter: &Parameter, count: i64, mut next: impl FnMut() -> i64) -> Vec<u8> {
    let size = if parameter.pointers > 1 { size_of::<usize>() } else { parameter.bytes };
    let mut bytes = vec![0; size * count.max(0) as usize];
    for element in bytes.chunks_mut(size) {
        let value = match next() {
            bits if parameter.is_float && size == 4 => (f64::from_bits(bits as u64) as f32).to_bits().into(),
            value => value,
        };
        element.copy_from_slice(&value.to_le_bytes()[..size]);
    }
    bytes
}

/// False between `glBegin` and `glEnd`, where queries fail.
fn is_bound(binding: GLenum) -> bool {
    scene::integer(binding) != 0
}

impl Caller {
    /// Drop it after the context.
    pub fn new(input: &mut Input) -> Self {
        let bytes = match input.one_in(2) {
            true => input.bytes(Arena::FILLED),
            false => {
                scene::coordinates(input, Arena::FILLED / 4).iter().flat_map(|x| x.to_ne_bytes()).collect()
            }
        };
        unsafe {
            (ARENAS[0].0 as *mut u8).copy_from(bytes.as_ptr(), bytes.len());
            libc::madvise(ARENAS[1].0 as _, Arena::BYTES, libc::MADV_DONTNEED);
        }
        Self { client_arrays: input.one_in(2), has_wild_store: false, lent: Vec::new() }
    }

    pub fn call(&mut self, input: &mut Input, families: &[Family]) {
        let family = &families[input.below(families.len())];
        let Entry(command, pools) = &family[input.below(family.len())];
        let pools =
            pools.get_or_init(|| command.parameters.iter().map(|it| pool(command.name, it.name)).collect());
        let parameters = || command.parameters.iter().zip(pools);
        let values =
            parameters().map(|(it, pool)| if it.pointers == 0 { scalar(input, it, pool) } else { 0 });
        let mut call = Call { command, values: values.collect(), memory: Vec::new() };
        self.bound(&mut call);
        for (index, (parameter, pool)) in parameters().enumerate().filter(|(_, (it, _))| it.pointers > 0) {
            let Some(address) = self.pointer(input, &mut call, parameter, pool) else { return };
            call.values[index] = address;
        }
        trace!("gl{}{:x?} {:x?}", command.name, call.values, call.memory);
        unsafe { (command.call)(&call.values) };
        if call.is("SelectBuffer|FeedbackBuffer") {
            self.lent.append(&mut call.memory);
        }
    }

    fn bound(&mut self, call: &mut Call) {
        // Any side may be the largest, but not two at once.
        let mut pixels = 1;
        for side in call.scalars("width|height|depth").filter(|side| (1..=1 << 15).contains(&(**side as i32)))
        {
            *side = if pixels * (*side as i32) > 1 << 15 { 1 } else { (*side as i32).into() };
            pixels *= *side as i32;
        }
        call.limit("primcount|instancecount|drawcount|n|range", 9);
        if call.is("EvalMesh*") {
            // Ranges are short, wherever they lie.
            for axis in ["i", "j"] {
                let first = call.get(&format!("{axis}1"));
                call.limit(&format!("{axis}2"), (first as i32).saturating_add(9));
            }
        } else if call.is("PixelStore*") {
            let value = call.values[1];
            let value = if call.is("*f") { f64::from_bits(value as u64) } else { (value as i32).into() };
            self.has_wild_store |= value > 16.0;
        } else if call.is("DrawTransformFeedback|*AttribBinding|BindVertexBuffer") && self.client_arrays {
            // They would take a client array past its end.
            call.scalars("*").for_each(|value| *value = -1);
        } else if call.is("Map1*|Map2*")
            || call.is("*Pointer*|Interleaved*") && !is_bound(GL_ARRAY_BUFFER_BINDING)
        {
            call.limit("*stride", 64);
        } else if call.is("*Draw*Arrays*|*Draw*Elements*|ArrayElement*") {
            let has_indices = call.is("*Elements*") && is_bound(GL_ELEMENT_ARRAY_BUFFER_BINDING);
            if !has_indices {
                call.limit("count", 300);
            }
            if self.client_arrays {
                call.scalars("first|basevertex|baseinstance|i").for_each(|value| *value &= 0xFF);
                let wide = |kind: &&mut i64| has_indices && **kind == GL_UNSIGNED_INT.into();
                call.scalars("type").filter(wide).for_each(|kind| *kind = GL_UNSIGNED_SHORT.into());
            }
        }
    }

    /// `None` if no pointer is valid for the call.
    fn pointer(
        &self,
        input: &mut Input,
        call: &mut Call,
        parameter: &Parameter,
        pool: &[i64],
    ) -> Option<i64> {
        let arena = ARENAS[usize::from(parameter.is_output)].0 as i64;
        let offset = |input: &mut Input| {
            if input.one_in(8) { input.wild_integer() } else { input.pick(&[0, 4, 1, 64]) }
        };
        let (counter, factor) = parameter.length.split_once('*').unwrap_or((parameter.length, "1"));
        let is_image = call.is(
            "*Tex*Image*|*Pixels|Bitmap|*PolygonStipple|*PixelMap*|*Color*Table*|*Filter*|GetHistogram*|GetMinmax*",
        ) && !call.is("*Parameter*");
        let count = match parameter.name {
            "pointer" if !parameter.is_output => {
                return match is_bound(GL_ARRAY_BUFFER_BINDING) {
                    true => Some(offset(input)),
                    false => self.client_arrays.then(|| arena + i64::from(input.byte())),
                };
            }
            "indices" => {
                let (count, size) =
                    (call.get("count").clamp(0, 300), 1 << (call.get("type") >> 1 & 3).min(2));
                let mut indices = |call: &mut Call, count: i64| {
                    if is_bound(GL_ELEMENT_ARRAY_BUFFER_BINDING) {
                        return offset(input);
                    }
                    let mut bytes = input.bytes(count as usize * size);
                    if self.client_arrays {
                        bytes.chunks_mut(size).for_each(|index| index[1..].fill(0));
                    }
                    call.hold(bytes)
                };
                if parameter.pointers == 1 {
                    return Some(indices(call, count));
                }
                let pointers = elements(parameter, call.get("*count"), || indices(call, 256));
                return Some(call.hold(pointers));
            }
            _ if call.is("MultiDraw*") => {
                let values = elements(parameter, call.get("*count"), || input.byte().into());
                return Some(call.hold(values));
            }
            // A texel in client memory, whatever buffer is bound.
            _ if call.is("ClearTex*") => return Some(arena),
            _ if is_image => {
                if is_bound(
                    [GL_PIXEL_UNPACK_BUFFER_BINDING, GL_PIXEL_PACK_BUFFER_BINDING]
                        [parameter.is_output as usize],
                ) {
                    return Some(offset(input));
                }
                let is_huge = self.has_wild_store
                    || call.scalars("width|height|depth|count|*ize").any(|side| *side as i32 > 1 << 15);
                return Some(if is_huge || input.one_in(16) { 0 } else { arena + input.pick(&[0, 0, 1, 4]) });
            }
            "length" if call.is("ShaderSource*") => return Some(0),
            "string" if !call.is("Get*") => {
                let text = scene::source(input).as_bytes();
                call.scalars("len").for_each(|length| *length = text.len() as i64);
                let text = call.hold([text, b"\0"].concat());
                call.limit("count", 2);
                let pointers = elements(parameter, call.get("count"), || text);
                return Some(if parameter.pointers == 1 { text } else { call.hold(pointers) });
            }
            "varyings" | "uniformNames" => {
                let text = call.hold(
                    input.pick(&["gl_Position\0", "shade\0", "colors[1]\0", "gl_ClipDistance[9]\0"]).into(),
                );
                call.limit("*ount", 5);
                let pointers = elements(parameter, call.get("*ount"), || text);
                return Some(call.hold(pointers));
            }
            "uniformBlockName" | "name" | "buf" | "label" | "message" if !parameter.is_output => {
                let text =
                    input.pick(&["scale", "colors[1]", "colors[99999999999]", "extra", "gl_Vertex", "]", ""]);
                call.limit("length", text.len() as i32);
                return Some(call.hold([text.as_bytes(), b"\0"].concat()));
            }
            "data" if call.is("BufferData*|BufferStorage") && input.one_in(4) => {
                call.scalars("size").filter(|size| **size < 1 << 27).for_each(|size| *size %= 1024);
                return Some(0);
            }
            // The registry says one, but a current attribute has four.
            "params" if call.is("GetVertexAttribI*") => 4,
            "lists" => 4 * call.get("n"),
            "params" if !parameter.is_output && counter.starts_with("COMPSIZE") => 4,
            _ if counter.is_empty() || counter.starts_with("COMPSIZE") => return Some(arena),
            _ => counter.parse().unwrap_or_else(|_| {
                // The count may be unsigned or wider than an `int`.
                call.scalars(counter).for_each(|count| *count = (*count).clamp(-1, 1024));
                if call.is("GetDebugMessageLog*") && call.get(counter) < 0 { 1024 } else { call.get(counter) }
            }),
        };
        let count = count * factor.parse::<i64>().expect("a number");
        let mut chosen = (0..count.clamp(0, 16))
            .map(|_| scalar(input, parameter, pool))
            .collect::<Vec<_>>()
            .into_iter()
            .cycle();
        Some(call.hold(elements(parameter, count, || chosen.next().unwrap_or(0))))
    }
}
