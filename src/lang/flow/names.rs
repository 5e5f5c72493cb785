//! Names as ordinary glyphs.
//!
//! How deep a name's place is depends on the use of the macro that reads it, so each use of a macro
//! that has names gets a copy of its own.

use super::number::Speller;
use super::{Flow, NameWord, Node};

/// `depths` has an entry for each `$a` and `->a`, in the order of the expanded text.
pub fn spelled_out(flow: &Flow, depths: &[usize]) -> Flow {
    let mut rewriter = Rewriter {
        flow,
        depths: depths.iter(),
        speller: Speller::default(),
        macros: flow.macros.iter().map(|_| Vec::new()).collect(),
        is_plain: vec![false; flow.macros.len()],
        names_met: 0,
    };
    let main = rewriter.nodes(&flow.main);
    Flow {
        main,
        macros: rewriter.macros,
        built_in: flow.built_in.clone(),
        end: flow.end,
        has_names: false,
    }
}

struct Rewriter<'a> {
    flow: &'a Flow,
    depths: std::slice::Iter<'a, usize>,
    speller: Speller,
    macros: Vec<Vec<Node>>,
    /// By macro: whether it has been found to have no names, and so keeps its index.
    is_plain: Vec<bool>,
    names_met: usize,
}

impl Rewriter<'_> {
    fn nodes(&mut self, nodes: &[Node]) -> Vec<Node> {
        let mut rewritten = Vec::with_capacity(nodes.len());
        for node in nodes {
            let node = match node {
                Node::If { then, otherwise, span } => Node::If {
                    then: self.nodes(then),
                    otherwise: self.nodes(otherwise),
                    span: *span,
                },
                Node::Loop { condition, body, span } => {
                    let condition = condition.as_ref().map(|condition| self.nodes(condition));
                    Node::Loop { condition, body: self.nodes(body), span: *span }
                }
                Node::Call(index, span) => Node::Call(self.body_for_use(*index), *span),
                _ => {
                    self.word(node, &mut rewritten);
                    continue;
                }
            };
            rewritten.push(node);
        }
        rewritten
    }

    fn body_for_use(&mut self, index: usize) -> usize {
        if self.is_plain[index] {
            return index;
        }
        let names_before = self.names_met;
        let body = self.nodes(&self.flow.macros[index]);
        if self.names_met == names_before {
            self.is_plain[index] = true;
            self.macros[index] = body;
            return index;
        }
        self.macros.push(body);
        self.macros.len() - 1
    }

    #[inline(never)]
    fn word(&mut self, node: &Node, out: &mut Vec<Node>) {
        let Node::Name(word, span) = node else { return out.push(node.clone()) };
        self.names_met += 1;
        let glyphs = match word {
            NameWord::Give(_) => return,
            NameWord::Load(_) => load(self.depths.next().copied().unwrap_or(0), &mut self.speller),
            NameWord::Store(_) => {
                store(self.depths.next().copied().unwrap_or(0), &mut self.speller)
            }
        };
        out.extend(glyphs.chars().map(|glyph| Node::Glyph((glyph, *span))));
    }
}

fn load(depth: usize, speller: &mut Speller) -> String {
    match depth {
        0 => ":".into(),
        _ => speller.spell(depth as u64) + "c",
    }
}

/// `depth` is that of the place once the new value is popped.
fn store(depth: usize, speller: &mut Speller) -> String {
    match depth {
        0 => "s~".into(),
        1 => "s}s~{".into(),
        // The value waits under the stack while the places are wrapped in an array, whose first item it becomes.
        _ => format!("}}{}a0{{]u", speller.spell(depth as u64 + 1)),
    }
}
