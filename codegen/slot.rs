//! Writes the functions that execute and compile one command, for all of its entry points.

use super::registry::{Function, Type};
use super::table::{Row, View};

pub struct Slot<'a> {
    /// Its place in a context's `CommandSet`.
    pub number: usize,
    pub row: &'a Row,
    pub function: &'a Function,
    /// One for each C parameter, up to a `Rest`, which stands for all that remain.
    views: Vec<(String, View)>,
}

impl<'a> Slot<'a> {
    pub fn new(number: usize, row: &'a Row, function: &'a Function) -> Self {
        let scalars = || function.parameters.iter().map(|p| (p.name.to_lowercase(), View::Scalar)).collect();
        let views: Vec<_> = row.parameters.clone().unwrap_or_else(scalars);
        let has_rest = views.last().is_some_and(|(_, view)| *view == View::Rest);
        let count = function.parameters.len();
        assert!(views.len() == count || has_rest && views.len() < count, "{} takes {count}", row.name);
        for ((name, view), parameter) in views.iter().zip(&function.parameters) {
            let is_pointer = !parameter.ty.pointers.is_empty();
            assert!(!is_pointer || *view != View::Scalar, "{}: `{name}` needs a view", row.name);
        }
        Self { number, row, function, views }
    }

    pub fn is_listed(&self) -> bool {
        let has_output = self.function.parameters.iter().any(|p| p.ty.is_output());
        !self.row.is("now") && self.function.result.is_void() && !has_output
    }

    /// The result after an error, or with no context.
    pub fn failure(&self) -> &str {
        let stated = self.row.facts.iter().find_map(|fact| fact.strip_prefix("fail="));
        stated.unwrap_or(if self.function.result.is_void() { "()" } else { "0" })
    }

    /// The context comes last, so that an entry point jumps here with its arguments in place.
    fn signature(&self) -> String {
        let parameters = self.function.parameters.iter().enumerate();
        let parameters: String = parameters.map(|(i, p)| format!("p{i}: {}, ", p.ty.rust())).collect();
        let result = match &self.function.result {
            ty if ty.is_void() => String::new(),
            ty if ty.is_address() => " -> usize".into(),
            ty => format!(" -> {}", ty.rust()),
        };
        format!("({parameters}ctx: &mut Context){result}")
    }

    /// A type names the functions. A module would import every constant again, which is slow to compile.
    pub fn source(&self) -> String {
        let Row { name, .. } = self.row;
        let vertex = self.row.is("vertex");
        let (inside, batched) = (vertex || self.row.is("inside"), vertex || self.row.is("batched"));
        let computes = !self.row.is("bits");
        let digit = name.chars().find(char::is_ascii_digit).unwrap_or('0');
        let (signature, views, call, failure) =
            (self.signature(), self.bindings(), self.call(), self.failure());
        let function = |name: &str, body: String| {
            format!(
                "#[inline(never)]\npub unsafe extern \"C-unwind\" fn {name}{signature} {{\n\
                 const N: usize = {digit}; unsafe {{ {body} }} }}\n"
            )
        };
        let mut source = format!(
            "static {name}_COMMAND: Command = Command {{ name: \"{name}\", inside: {inside}, batched: {batched}, computes: {computes} }};\n\
             pub struct {name};\nimpl {name} {{\n"
        );
        source += &function(
            "execute",
            if self.is_unguarded() {
                format!("{views} ctx.{call}")
            } else {
                format!("enter(ctx, &{name}_COMMAND, {failure}, |ctx| {{ {views} ctx.{call}.outcome() }})")
            },
        );
        if self.is_listed() {
            let save = match self.row.save.as_deref().or(vertex.then_some("save_*")) {
                Some("save_*") => format!("ctx.save_{call}.outcome()"),
                Some(save) => format!("ctx.{save}.outcome()"),
                None => self.recording(),
            };
            source += &function(
                "compile",
                format!(
                    "ctx.compile(&{name}_COMMAND, &mut |ctx| {{ {views} {save} }}); ctx.deliver_messages()"
                ),
            );
        }
        source + "}\n"
    }

    /// Normalizing other types takes arithmetic, which could trap in the host's floating-point mode.
    fn is_unguarded(&self) -> bool {
        let copies = |ty: &Type| ["GLfloat", "GLdouble", "GLubyte"].contains(&ty.base.as_str());
        let is_safe = !self.call().contains("normalized")
            || self.function.parameters.last().is_some_and(|p| copies(&p.ty));
        self.row.is("vertex") && is_safe
    }

    fn call(&self) -> String {
        let passed = self.views.iter().filter(|(_, view)| !matches!(view, View::Value | View::Raw));
        let arguments: Vec<&str> = passed.map(|(name, _)| name.as_str()).collect();
        let default = || format!("{}({})", snake_case(&self.row.name[2..]), arguments.join(", "));
        let call = self.row.call.clone().unwrap_or_else(default);
        match self.views.iter().find(|(_, view)| *view == View::Value) {
            Some((name, _)) => format!("{call}.map(|value| value.store({name}))"),
            None => call,
        }
    }

    /// Statements that turn the C parameters into what the call sees. Scalars come first, because
    /// lengths depend on them.
    fn bindings(&self) -> String {
        let mut order: Vec<_> = self.views.iter().enumerate().collect();
        order.sort_by_key(|(_, (_, view))| !matches!(view, View::Scalar | View::Raw));
        order
            .into_iter()
            .map(|(i, (name, view))| format!("let {name} = {}; ", self.binding(i, name, view)))
            .collect()
    }

    fn binding(&self, i: usize, name: &str, view: &View) -> String {
        let parameter = &self.function.parameters[i];
        let ty = &parameter.ty;
        let is_bytes = ["void", "GLchar", "GLcharARB"].contains(&ty.base.as_str());
        let pointer = match ty.pointers.len() {
            2 if ty.is_output() => format!("p{i}.cast::<usize>()"),
            2 => format!("p{i}.cast::<ClientPtr>()"),
            _ if is_bytes => format!("p{i}.cast::<u8>()"),
            _ => format!("p{i}"),
        };
        match view {
            View::Scalar if ty.is_address() => format!("p{i} as usize"),
            View::Scalar | View::Raw => format!("p{i}"),
            View::Rest if ty.pointers.is_empty() => {
                let rest: Vec<_> = (i..self.function.parameters.len()).map(|i| format!("p{i}")).collect();
                format!("[{}]", rest.join(", "))
            }
            View::Rest => {
                let length = parameter.length.map_or("N".into(), |length| length.to_string());
                format!("p{i}.cast::<[{}; {length}]>().read_unaligned()", ty.base)
            }
            View::Slice { length, optional } => {
                let view = if ty.is_output() { "slice_mut" } else { "slice" };
                let slice = format!("views::{view}({pointer}, ({length}) as i64)");
                if *optional {
                    slice
                } else {
                    format!("views::required({slice}, ({length}) as i64, \"{name}\")?")
                }
            }
            View::Out | View::Value => format!("Out::new({pointer})"),
            View::Client { is_kept, may_be_offset } => format!(
                "ClientPtr{}::new(&p{i}){}{}",
                if ty.is_output() { "Mut" } else { "" },
                if *is_kept { ".keep()" } else { "" },
                if *may_be_offset { "" } else { ".memory()" },
            ),
            View::Callback => format!("DebugCallback::new(p{i})"),
            View::Text { length } => format!("views::text({pointer}, ({length}) as i64)"),
            View::Strings { arguments } => format!("&views::strings(p{i}.cast(), {arguments})?[..]"),
        }
    }

    fn recording(&self) -> String {
        let (mut copies, mut borrows) = (String::new(), String::new());
        for (name, view) in &self.views {
            let (copy, borrow) = match view {
                View::Scalar | View::Rest => continue,
                View::Slice { optional: true, .. } => {
                    (format!("{name}.map(try_copy).transpose()?"), format!("{name}.as_deref()"))
                }
                View::Slice { .. } | View::Text { .. } => {
                    (format!("try_copy({name})?"), format!("&{name}[..]"))
                }
                _ => panic!("{}: a list cannot hold `{name}`; add `now` or a `save` call", self.row.name),
            };
            copies += &format!("let {name} = {copy}; ");
            borrows += &format!("let {name} = {borrow}; ");
        }
        format!("{copies} ctx.record(move |ctx| {{ {borrows} ctx.{}.outcome() }})", self.call())
    }
}

/// `TexImage2D` becomes `tex_image_2d`, and `BindProgramARB` becomes `bind_program_arb`.
fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut after_lowercase = false;
    for letter in name.chars() {
        if after_lowercase && !letter.is_lowercase() {
            snake.push('_');
        }
        after_lowercase = letter.is_lowercase();
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}
