//! An interpreter of flow's text, which shares no code with the compiler. It has real calls, and its loops
//! keep nothing on the stack. It knows the words that `random_functions` writes, with spaces between them.

use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Item {
    Number(f64),
    Array(Vec<Item>),
}

enum Jump {
    Break,
    Continue,
    Return,
}

/// Each name with the index of its place, the latest last.
type Names<'a> = Vec<(&'a str, usize)>;

#[derive(Default)]
pub struct Direct<'a> {
    pub output: String,
    pub stack: Vec<Item>,
    names: Names<'a>,
    /// By name: the words from its first `|` up to its `@end`.
    functions: HashMap<&'a str, &'a [&'a str]>,
    /// The names of the main program, while a function runs.
    outer: Option<Names<'a>>,
}

/// Splits the words after an opening keyword at the keywords of its own block. Gives each part with the
/// keyword that ends it.
fn parts<'a>(words: &'a [&'a str]) -> Vec<(&'a [&'a str], &'a str)> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (index, word) in words.iter().enumerate() {
        match *word {
            "@if" | "@while" | "@for" | "@each" | "@fn" => depth += 1,
            "@end" if depth > 0 => depth -= 1,
            "@end" | "@else" | "@elif" | "@do" if depth == 0 => {
                parts.push((&words[start..index], *word));
                start = index + 1;
                if *word == "@end" {
                    break;
                }
            }
            _ => {}
        }
    }
    parts
}

impl<'a> Direct<'a> {
    pub fn run(words: &'a [&'a str]) -> Self {
        let mut direct = Self::default();
        for (index, _) in words.iter().enumerate().filter(|(_, word)| **word == "@fn") {
            direct.functions.insert(words[index + 1], parts(&words[index + 2..])[0].0);
        }
        assert!(direct.words(words).is_ok());
        direct
    }

    fn number(&mut self) -> f64 {
        let Some(Item::Number(number)) = self.stack.pop() else { panic!("no number") };
        number
    }

    fn array(&mut self) -> Vec<Item> {
        let Some(Item::Array(items)) = self.stack.pop() else { panic!("no array") };
        items
    }

    fn place(&self, name: &str) -> usize {
        let mut all = self.outer.iter().flatten().chain(&self.names);
        all.rfind(|(own, _)| *own == name).unwrap().1
    }

    fn give(&mut self, names: &'a [&'a str]) {
        self.names.extend(names.iter().copied().zip(self.stack.len() - names.len()..));
    }

    fn scope(&mut self, words: &'a [&'a str]) -> Result<(), Jump> {
        let names = self.names.len();
        let ending = self.words(words);
        self.names.truncate(names);
        ending
    }

    fn words(&mut self, mut words: &'a [&'a str]) -> Result<(), Jump> {
        while let [word, rest @ ..] = words {
            let mut used = 0;
            match *word {
                "@if" | "@while" | "@for" | "@each" | "@fn" => {
                    let parts = parts(rest);
                    used = parts.iter().map(|(part, _)| part.len() + 1).sum();
                    self.block(word, &parts)?;
                }
                "|" | "|[" => {
                    let count = rest.iter().position(|word| word.ends_with('|')).unwrap();
                    if *word == "|[" {
                        let items = self.array();
                        self.stack.extend_from_slice(&items[..count]);
                    }
                    self.give(&rest[..count]);
                    used = count + 1;
                }
                "@break" => return Err(Jump::Break),
                "@continue" => return Err(Jump::Continue),
                "@return" => return Err(Jump::Return),
                _ if self.functions.contains_key(word) => self.call(self.functions[word]),
                _ => self.word(word),
            }
            let height = self.stack.len();
            self.names.retain(|(_, place)| *place < height);
            words = &rest[used..];
        }
        Ok(())
    }

    fn block(&mut self, keyword: &str, parts: &[(&'a [&'a str], &str)]) -> Result<(), Jump> {
        let items = match (keyword, parts) {
            ("@fn", _) => return Ok(()),
            ("@if", [(then, _), rest @ ..]) => {
                return match (self.number() != 0.0, rest) {
                    (true, _) => self.scope(then),
                    (_, [(test, "@do"), rest @ ..]) => {
                        self.scope(test).and_then(|_| self.block("@if", rest))
                    }
                    (_, [(otherwise, _)]) => self.scope(otherwise),
                    _ => Ok(()),
                };
            }
            ("@while", [(test, _), (body, _)]) => {
                while self.scope(test).is_ok() && self.number() != 0.0 && self.round(body)? {}
                return Ok(());
            }
            ("@for", _) => {
                let (end, first) = (self.number(), self.number());
                let numbers = (0..).map(|round| first + f64::from(round));
                numbers.take_while(|next| *next < end).map(Item::Number).collect()
            }
            _ => self.array(),
        };
        let height = self.stack.len();
        for item in items {
            self.stack.push(item);
            let goes_on = self.round(parts[0].0)?;
            self.stack.truncate(height);
            if !goes_on {
                break;
            }
        }
        Ok(())
    }

    fn round(&mut self, body: &'a [&'a str]) -> Result<bool, Jump> {
        match self.scope(body) {
            Err(Jump::Return) => Err(Jump::Return),
            ending => Ok(!matches!(ending, Err(Jump::Break))),
        }
    }

    fn call(&mut self, words: &'a [&'a str]) {
        let [dashes, bar] =
            ["--", "|"].map(|mark| 1 + words[1..].iter().position(|it| *it == mark).unwrap());
        let floor = self.stack.len() - (dashes - 1);
        let callers = std::mem::take(&mut self.names);
        let is_outermost = self.outer.is_none();
        // The generator gives all the shared names first, and no other name like them.
        self.outer.get_or_insert_with(|| callers.clone());
        self.give(&words[1..dashes]);
        let _ = self.words(&words[bar + 1..]);
        self.stack.drain(floor..self.stack.len() - (bar - dashes - 1));
        self.outer.take_if(|_| is_outermost);
        self.names = callers;
    }

    fn word(&mut self, word: &str) {
        use Item::{Array, Number};
        let item = match word {
            "~" => return drop(self.stack.pop()),
            "N" => {
                let number = self.number() + 0.0;
                return self.output += &number.to_string();
            }
            "@abs" => Number(self.number().abs()),
            "@len" => Number(self.array().len() as f64),
            "c" => {
                let depth = self.number() as usize;
                self.stack[self.stack.len() - 1 - depth].clone()
            }
            "a" => {
                let count = self.number() as usize;
                Array(self.stack.split_off(self.stack.len() - count))
            }
            "[" => {
                let index = self.number() as usize;
                self.array().remove(index)
            }
            "]" => {
                let (item, index, mut items) = (self.number(), self.number(), self.array());
                items[index as usize] = Number(item);
                Array(items)
            }
            "@fill" => {
                let count = self.number() as usize;
                Array(vec![self.stack.pop().unwrap(); count])
            }
            "@slice" => {
                let (to, from) = (self.number() as usize, self.number() as usize);
                Array(self.array().into_iter().take(to).skip(from).collect())
            }
            "+" | "-" | "(" | "=" | "@min" | "@max" | "@mod" => {
                let (b, a) = (self.number(), self.number());
                Number(match word {
                    "+" => a + b,
                    "-" => a - b,
                    "(" => f64::from(a < b),
                    "=" => f64::from(a == b),
                    "@min" => a.min(b),
                    "@max" => a.max(b),
                    _ => a - b * (a / b).floor(),
                })
            }
            _ if word.starts_with('$') => self.stack[self.place(&word[1..])].clone(),
            _ if word.starts_with("->") => {
                let place = self.place(&word[2..]);
                return self.stack[place] = self.stack.pop().unwrap();
            }
            _ => Number(word.trim_start_matches('@').parse().unwrap()),
        };
        self.stack.push(item);
    }
}
