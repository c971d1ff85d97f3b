//! A module's text, in the layout that rust-hdl gives it.

/// What a module's own lines start with. Those inside an instance or an `always` have two.
pub const INDENT: &str = "    ";

pub struct Source {
    pub name: String,
    /// Such as `(clock,d,q);`.
    pub ports: String,
    pub lines: Vec<String>,
}

impl Source {
    /// The modules at and under `root`, and any other text, such as a block's own black boxes.
    pub fn split(lines: impl Iterator<Item = String>, root: &str) -> (Vec<Self>, String) {
        let (mut modules, mut others, mut open) = (Vec::new(), String::new(), None::<Self>);
        for line in lines {
            match &mut open {
                Some(module) if line == format!("endmodule // {}", module.name) => {
                    modules.extend(open.take());
                }
                Some(module) => module.lines.push(line),
                None => {
                    open = Self::opened_by(&line, root);
                    others.extend(open.is_none().then(|| line + "\n"));
                }
            }
        }
        assert!(open.is_none(), "rust-hdl ends each module with its name");
        (modules, others)
    }

    fn opened_by(line: &str, root: &str) -> Option<Self> {
        let rest = line.strip_prefix("module ")?;
        let (name, ports) = rest.split_at(rest.find('(')?);
        let path = name.strip_prefix(root)?;
        (path.is_empty() || path.starts_with('$')).then(|| Self {
            name: name.to_owned(),
            ports: ports.to_owned(),
            lines: Vec::new(),
        })
    }

    pub fn text(&self) -> String {
        let Self { name, ports, lines } = self;
        format!("module {name}{ports}\n{}\nendmodule // {name}\n\n", lines.join("\n"))
    }
}

/// The module and the instance's name, if `line` begins an instance.
pub fn instance(line: &str) -> Option<(&str, &str)> {
    let (module, name) = line.strip_prefix(INDENT)?.strip_suffix('(')?.split_once(' ')?;
    (is_name(module) && is_name(name)).then_some((module, name))
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || character == '$'
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && text.chars().all(is_in_name)
}

/// The keywords, names and numbers of `line`.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|character| !is_in_name(character)).filter(|word| !word.is_empty())
}

/// `line`, with each word for which `new` has another replaced by it.
pub fn renamed(line: &str, new: impl Fn(&str) -> Option<String>) -> String {
    let mut text = String::new();
    for piece in line.split_inclusive(|character| !is_in_name(character)) {
        let word = piece.trim_end_matches(|character| !is_in_name(character));
        text += new(word).as_deref().unwrap_or(word);
        text += &piece[word.len()..];
    }
    text
}
