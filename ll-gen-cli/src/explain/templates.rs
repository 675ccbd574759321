//! Templates as they were written, and the plain rules that the final grammar has for them.

use ll_gen_codegen::emit::stems;
use ll_gen_codegen::grammar::precedence::{Listed, ListedName};
use ll_gen_codegen::grammar::{Grammar, Item, ItemKind, Loc, Rule, RuleId};
use ll_gen_codegen::graph;
use ll_gen_codegen::source::Source;

use crate::columns::Columns;

/// The text of the template that `rule` is an instance of.
pub fn written(source: &Source, rule: &Rule) -> Option<String> {
    let loc = rule.instance.as_ref()?.template;
    let (text, indent) = (&source.file_of(loc).text()[source.range(loc)], source.place(loc).2 - 1);
    let indented = format!("\n{:indent$}", "");
    Some(text.replace(&indented, "\n"))
}

/// Each template with its instances. Empty if there is none.
pub fn text(grammar: &Grammar, source: &Source) -> String {
    let (stems, mut sections) = (stems(grammar), Vec::new());
    for (id, rule) in grammar.rules.entries().filter(|&(id, rule)| rule.kind == id) {
        let Some(template) = written(source, rule) else { continue };
        let mut columns = Columns::with_heading(&["  INSTANCE", "IN THE FINAL GRAMMAR"]);
        for instance in grammar.instances(id) {
            columns.push([format!("  {}", grammar.spell_rule(instance)), stems[instance].clone()]);
        }
        sections.push(format!("{template}\n\n{columns}"));
    }
    sections.join("\n")
}

/// The grammar with a rule of its own for each instance, since each may be rewritten in its own way.
/// `idle` is what the block of each rule lists to no effect.
pub fn expanded(written: &Grammar, idle: &[(RuleId, Listed, Loc)]) -> Grammar {
    let (mut grammar, stems) = (written.clone(), stems(written));
    for id in written.rules.ids() {
        let rule = &mut grammar.rules[id];
        let is_instance = rule.instance.take().is_some();
        (rule.name, rule.kind) = (stems[id].clone(), id);
        let Some(block) = &mut rule.precedence else { continue };
        let is_idle = |loc: Loc| idle.iter().any(|it| it.0 == id && it.2 == loc);
        let called = graph::reach([id], |rule| match &written.rules[rule] {
            helper if rule == id || helper.precedence.is_none() => helper.callees(),
            _ => Vec::new(),
        });
        for level in &mut block.levels {
            level.operators.retain(|&(_, loc)| !(is_instance && is_idle(loc)));
            for name in std::mem::take(&mut level.names).into_iter().filter(|it| !is_idle(it.loc)) {
                for &helper in name.helpers.iter().filter(|helper| called.contains(helper)) {
                    let (text, helpers) = (stems[helper].clone(), vec![helper]);
                    level.names.push(ListedName { text, helpers, ..name.clone() });
                }
                level.names.extend(name.helpers.is_empty().then_some(name));
            }
        }
    }
    rename_levels(written, &mut grammar);
    grammar
}

/// Makes each `#[above]` name something that is still in its level, and drops the empty levels.
fn rename_levels(written: &Grammar, grammar: &mut Grammar) {
    let blocks = grammar.rules.map(|rule| rule.precedence.clone());
    for rule in grammar.rules.iter_mut() {
        let mut items: Vec<&mut Item> =
            rule.alternatives.iter_mut().flat_map(|it| &mut it.items).collect();
        while let Some(item) = items.pop() {
            if let ItemKind::Rule { rule, above: Some(above), .. } = &mut item.kind
                && let (Some(old), Some(new)) = (&written.rules[*rule].precedence, &blocks[*rule])
                && new.level_of(&above.level).is_none()
                && let Some(operator) = old.level_of(&above.level)
                && let Some(listed) = (new.levels[..=operator.level].iter().rev())
                    .find_map(|level| level.listed().into_iter().next())
            {
                above.level = listed.0;
            }
            items.extend(item.children_mut());
        }
        if let Some(block) = &mut rule.precedence {
            block.levels.retain(|level| !level.listed().is_empty());
        }
    }
}
