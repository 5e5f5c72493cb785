//! Finds the names of the main program that its functions use, and their places at each call.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::form::{Form, Kind};
use super::syntax::{NameWord, Word};
use crate::lang::penrose::functions::{CallId, FunctionId, Functions, SharedId};
use crate::lang::penrose::values::{Action, Analysis, Code, OpId};
use crate::lang::penrose::{NodeId, Origins, Part};
use crate::source::words::quoted;
use crate::source::{Problem, Source, Span};

/// The names that are given outside any block, each with the nodes that give it, in order.
pub struct OuterNames<'a>(FxHashMap<&'a str, Vec<NodeId>>);

impl<'a> OuterNames<'a> {
    pub fn of(form: &Form, source: &'a Source) -> Self {
        let mut givers = FxHashMap::<_, Vec<_>>::default();
        for node in &form.main {
            if let Kind::Word(Word::Name(NameWord::Give(names))) = &node.kind {
                names
                    .iter()
                    .for_each(|name| givers.entry(source.slice(*name)).or_default().push(node.id));
            }
        }
        Self(givers)
    }

    /// If `user` lies in a function, the last node before the definition that gives this name.
    pub fn giver(&self, origins: &Origins, user: NodeId, name: &str) -> Option<NodeId> {
        let (_, definition) = origins.function_around(user)?;
        let givers = self.0.get(name)?;
        givers[..givers.partition_point(|giver| *giver < definition)].last().copied()
    }
}

/// One place of the main program that some function uses.
struct Shared<'a> {
    name: &'a str,
    giver: NodeId,
    first_use: Span,
}

/// What a function does with the shared names, itself or by the functions that it calls.
#[derive(Clone, Default)]
pub struct Needs {
    used: BTreeSet<SharedId>,
    pub stored: BTreeSet<SharedId>,
}

/// Fills in what `origins` says of shared names and of which functions are called. `uses` are the operations
/// of functions whose names are not their own. The result is by function.
pub fn resolve(
    code: &Code,
    analysis: &Analysis,
    (outer, uses): (&OuterNames, &[OpId]),
    origins: &mut Origins,
) -> Result<Vec<Needs>, (Problem, Option<NodeId>)> {
    let mut needs = vec![Needs::default(); origins.functions.defined.len()];
    let mut shared = Vec::new();
    let mut ids = FxHashMap::default();
    for op in uses.iter().map(|id| code.op(*id)) {
        let (Action::Load(name) | Action::Store(name), Some(node)) = (&op.action, op.node) else {
            continue;
        };
        let Some((giver, (function, _))) =
            outer.giver(origins, node, name).zip(origins.function_around(node))
        else {
            continue;
        };
        let id = *ids.entry((giver, name)).or_insert_with(|| {
            shared.push(Shared { name, giver, first_use: op.span });
            shared.len() - 1
        });
        needs[function].used.insert(id);
        let is_store = matches!(op.action, Action::Store(_));
        needs[function].stored.extend(is_store.then_some(id));
        origins.set_part(node, if is_store { Part::StoreShared(id) } else { Part::LoadShared(id) });
    }
    let functions = &mut origins.functions;
    functions.shared_names = distinct_names(&shared);
    let calls = Vec::from_iter(analysis.ops().filter_map(|id| match code.op(id).action {
        Action::Call(call) => Some((call, id)),
        _ => None,
    }));
    follow_calls(functions, calls.iter().map(|(call, _)| *call), &mut needs);
    for (call, at) in calls {
        if functions.calls[call].caller.is_none() {
            let callee = functions.calls[call].callee;
            let depth_of = |id: &SharedId| {
                let depth = depth_at_call(
                    code,
                    analysis,
                    at,
                    &shared[*id],
                    functions.defined[callee].parameters.len(),
                );
                depth.map(|depth| (*id, depth)).map_err(|problem| (problem, code.op(at).node))
            };
            functions.calls[call].shared =
                needs[callee].used.iter().map(depth_of).collect::<Result<_, _>>()?;
        }
    }
    Ok(needs)
}

/// A name that is given twice stands for two places. Flow's own names have no `_`, so nothing clashes.
fn distinct_names(shared: &[Shared]) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let distinct =
        |(id, Shared { name, .. }): (SharedId, &Shared<'_>)| match seen.insert(name.to_string()) {
            true => name.to_string(),
            false => format!("{name}_shared{id}"),
        };
    shared.iter().enumerate().map(distinct).collect()
}

/// Marks the functions that the main program comes to, and adds each one's needs to those of its callers.
fn follow_calls(
    functions: &mut Functions,
    calls: impl Iterator<Item = CallId>,
    needs: &mut [Needs],
) {
    let mut callers = vec![BTreeSet::<FunctionId>::new(); needs.len()];
    let mut callees = callers.clone();
    let mut pending = Vec::new();
    for call in calls.map(|call| &functions.calls[call]) {
        match call.caller {
            Some(caller) => {
                callers[call.callee].insert(caller);
                callees[caller].insert(call.callee);
            }
            None => pending.push(call.callee),
        }
    }
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut functions.defined[function].is_called, true) {
            pending.extend(&callees[function]);
        }
    }
    let sets: [fn(&mut Needs) -> &mut BTreeSet<SharedId>; 2] =
        [|own| &mut own.used, |own| &mut own.stored];
    for set in sets {
        let mut pending = Vec::new();
        for (function, own) in needs.iter_mut().enumerate() {
            pending.extend(set(own).iter().map(|id| (function, *id)));
        }
        while let Some((function, id)) = pending.pop() {
            let learn =
                callers[function].iter().filter(|caller| set(&mut needs[**caller]).insert(id));
            pending.extend(learn.map(|caller| (*caller, id)));
        }
    }
}

fn depth_at_call(
    code: &Code,
    analysis: &Analysis,
    at: OpId,
    shared: &Shared,
    arguments: usize,
) -> Result<usize, Problem> {
    let state = analysis.before(at);
    let outer =
        || state.names.iter().filter(|binding| *binding.name == *shared.name && binding.level == 1);
    // Giving a place the same name again replaces the binding that the definition saw.
    let binding = outer().find(|binding| code.op(binding.given_by).node == Some(shared.giver));
    let depth = binding.or_else(|| outer().next_back()).map(|binding| state.depth_of(binding));
    let name = quoted(shared.name);
    let (cause, help) = match depth {
        Some(depth) if depth >= arguments => return Ok(depth),
        Some(_) => (
            "this call takes its place as an argument",
            format!("pass a copy, with `${}`", shared.name),
        ),
        None => (
            "it does not hold here",
            "give the name before this call, and keep its place on the stack".into(),
        ),
    };
    Err(Problem::invalid(format!("the function needs the name {name}, and {cause}"))
        .at(code.op(at).span)
        .note(format!("{name} is used here"), shared.first_use)
        .help(help))
}
