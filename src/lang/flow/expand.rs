//! Expanding a program's macros into its [`Form`], and giving each node its id.

use rustc_hash::FxHashMap;

use super::form::{Entrance, Form, Kind, Node};
use super::syntax::{Definition, Flow, Implied, NameWord, Syntax, Word};
use crate::lang::penrose::functions::{Call, Function, FunctionId, Station};
use crate::lang::penrose::{BuiltIn, NodeId, Origin, Origins, Part};
use crate::source::{Source, Span};

struct Expander<'a> {
    flow: &'a Flow,
    source: &'a Source,
    origins: Origins,
    /// By its index among the macros, each function.
    functions: FxHashMap<usize, FunctionId>,
    /// What lies around the node that is being expanded: the use of a macro, a frame, and a function.
    used_in: Option<NodeId>,
    frame: Option<NodeId>,
    function: Option<FunctionId>,
    /// Whether the innermost loop is a `@for` or an `@each`.
    is_in_round: bool,
    has_names: bool,
}

pub fn expand(flow: &Flow, source: &Source) -> Form {
    let mut expander = Expander {
        flow,
        source,
        origins: Origins::default(),
        functions: FxHashMap::default(),
        used_in: None,
        frame: None,
        function: None,
        is_in_round: false,
        has_names: false,
    };
    // A call may come before the definition.
    for syntax in &flow.main {
        if let Syntax::Function(index, _) = syntax {
            expander.declare(*index);
        }
    }
    let first = flow.main.iter().find(|syntax| !matches!(syntax, Syntax::Function(..)));
    let start = first.map_or(flow.end, Syntax::span);
    let entrance = (!expander.functions.is_empty()).then(|| {
        let enter = expander.new_part(start, Part::Enter(None));
        Entrance { station: expander.new_part(start, Part::Station(Station::Main)), enter }
    });
    let main = expander.nodes(&flow.main);
    let end = expander.new_id(flow.end, None);
    let Expander { mut origins, has_names, .. } = expander;
    origins.functions.stored_names.sort();
    origins.functions.stored_names.dedup();
    let (spellings, landings) = Default::default();
    Form { main, end, origins, entrance, has_names, spellings, landings }
}

impl Expander<'_> {
    fn declare(&mut self, index: usize) {
        let (Definition::Function { keywords, parameters, results }, _) = &self.flow.macros[index]
        else {
            return;
        };
        let spelled =
            |names: &[Span]| names.iter().map(|name| self.source.slice(*name).to_owned()).collect();
        let span = keywords.middle.unwrap_or(keywords.opener);
        self.functions.insert(index, self.functions.len());
        self.origins.functions.defined.push(Function {
            name: self.source.slice(span)[1..].to_owned(),
            span,
            parameters: spelled(parameters),
            results: spelled(results),
            is_called: false,
        });
    }

    #[inline(never)]
    fn new_id(&mut self, span: Span, built_in: Option<BuiltIn>) -> NodeId {
        let Self { used_in, frame, .. } = *self;
        match used_in.filter(|used| self.origins[*used].built_in.is_some()) {
            Some(built_in_use) => built_in_use,
            None => self.origins.add(Origin { span, used_in, built_in, part: None, frame }),
        }
    }

    fn new_part(&mut self, span: Span, part: Part) -> NodeId {
        let id = self.new_id(span, None);
        self.origins.set_part(id, part);
        id
    }

    /// This recurses once for each level of nesting, so it avoids the frames of iterator adapters.
    fn nodes(&mut self, written: &[Syntax]) -> Vec<Node> {
        let mut nodes = Vec::with_capacity(written.len());
        for syntax in written {
            let id = self.start(syntax, &mut nodes);
            let kind = match syntax {
                Syntax::Word(word, _) => self.word(word, id),
                Syntax::If { then, otherwise, keywords } => Kind::If {
                    then: self.nodes(then),
                    otherwise: self.nodes(otherwise),
                    keywords: *keywords,
                },
                Syntax::Loop { condition, body, keywords } => {
                    let outer = (self.frame, std::mem::take(&mut self.is_in_round));
                    let condition = condition.as_ref().map(|condition| self.nodes(condition));
                    let body = self.nodes(body);
                    (self.frame, self.is_in_round) = outer;
                    Kind::Loop { condition, body, keywords: *keywords }
                }
                Syntax::Use(index, _) => self.macro_use(*index, id),
                Syntax::Function(index, _) => self.function(*index, id),
            };
            nodes.push(Node { id, kind });
        }
        nodes
    }

    /// Gives the id for a node. A jump out of a round first gets a word that ends the round.
    #[inline(never)]
    fn start(&mut self, syntax: &Syntax, nodes: &mut Vec<Node>) -> NodeId {
        let mut built_in = None;
        match syntax {
            Syntax::Use(index, _) => built_in = self.flow.macros[*index].0.built_in(),
            Syntax::Word(Word::Break | Word::Continue, span) if self.is_in_round => {
                let kind = Kind::Word(Word::Implied(Implied::EndRound));
                nodes.push(Node { id: self.new_id(*span, None), kind });
            }
            _ => {}
        }
        self.new_id(syntax.span(), built_in)
    }

    #[inline(never)]
    fn word(&mut self, word: &Word, id: NodeId) -> Kind {
        self.has_names |= matches!(word, Word::Name(_) | Word::Implied(_));
        let part = match word {
            Word::Decimal(number, _) => Some(Part::Decimal(*number)),
            Word::Return | Word::Implied(Implied::EndFunction) => {
                self.function.map(|function| Part::Return(function, 0))
            }
            Word::Implied(Implied::HasRound) => Some(Part::HasRound),
            Word::Implied(Implied::Round(_)) => {
                (self.frame, self.is_in_round) = (Some(id), true);
                Some(Part::Round)
            }
            Word::Name(NameWord::Store(name)) if self.function.is_some() => {
                self.origins.functions.stored_names.push(self.source.slice(*name).to_owned());
                None
            }
            _ => None,
        };
        part.into_iter().for_each(|part| self.origins.set_part(id, part));
        Kind::Word(word.clone())
    }

    fn macro_use(&mut self, index: usize, id: NodeId) -> Kind {
        let (definition, body) = &self.flow.macros[index];
        let mut expanded = || {
            let outer = self.used_in.replace(id);
            let body = self.nodes(body);
            self.used_in = outer;
            body
        };
        match *definition {
            Definition::Written(keywords) => Kind::Macro(expanded(), keywords),
            Definition::BuiltIn(built_in) => Kind::BuiltIn(expanded(), built_in),
            Definition::Function { .. } => self.call(self.functions[&index], id),
        }
    }

    #[inline(never)]
    fn call(&mut self, callee: FunctionId, id: NodeId) -> Kind {
        let span = self.origins[id].span;
        let calls = &mut self.origins.functions.calls;
        let call = calls.len();
        calls.push(Call { span, callee, caller: self.function, shared: Vec::new() });
        self.origins.set_part(id, Part::Call(call));
        Kind::Call { station: self.new_part(span, Part::Station(Station::After(call))) }
    }

    #[inline(never)]
    fn function(&mut self, index: usize, id: NodeId) -> Kind {
        let (Definition::Function { keywords, .. }, body) = &self.flow.macros[index] else {
            unreachable!("the parser refuses a second definition of a function's name");
        };
        let function = self.functions[&index];
        self.origins.set_part(id, Part::Enter(Some(function)));
        let station = self.new_part(keywords.opener, Part::Station(Station::Function(function)));
        (self.frame, self.function) = (Some(id), Some(function));
        let body = self.nodes(body);
        (self.frame, self.function) = (None, None);
        Kind::Function {
            function,
            entrance: Entrance { station, enter: id },
            body,
            keywords: *keywords,
        }
    }
}
