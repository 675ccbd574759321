//! Semantic tokens. They cover all but signs and Rust, so an editor needs no grammar of its own.

use ll_gen_codegen::syntax::cst::NodeKind;
use lsp_types::{
    SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend, SemanticTokensParams, SemanticTokensResult,
};

use super::{Answer, Session};
use crate::lsp::names::outline::{Class, Name, Space};
use crate::lsp::names::{Index, Member, Target};

pub fn legend() -> SemanticTokensLegend {
    let token_types = vec![
        Type::FUNCTION,
        Type::ENUM_MEMBER,
        Type::MACRO,
        Type::NAMESPACE,
        Type::TYPE,
        Type::TYPE_PARAMETER,
        Type::VARIABLE,
        Type::KEYWORD,
        Type::DECORATOR,
        Type::STRING,
        Type::REGEXP,
        Type::NUMBER,
        Type::COMMENT,
    ];
    SemanticTokensLegend { token_types, token_modifiers: vec![SemanticTokenModifier::DECLARATION] }
}

pub fn tokens(
    session: &Session,
    parameters: SemanticTokensParams,
) -> Answer<Option<SemanticTokensResult>> {
    let file = session.workspace.documents.at_uri(&parameters.text_document.uri)?;
    let ((index, member), types) = (session.index(&file), legend().token_types);
    let spans = member.outline.spans.iter().map(|(range, class)| (range, of_class(*class), false));
    let names = member
        .outline
        .names
        .iter()
        .map(|it| (&it.range, of_name(&index, &member, it), it.is_definition));
    let mut all = Vec::from_iter(spans.chain(names));
    all.sort_by_key(|(range, ..)| range.start);
    let (mut data, mut last) = (Vec::new(), lsp_types::Position::default());
    for (range, kind, is_definition) in all {
        let Some(token_type) = types.iter().position(|it| Some(it) == kind.as_ref()) else {
            continue;
        };
        let mut offset = range.start;
        // Not every editor takes a token of several lines.
        for line in file.text()[range.clone()].split('\n') {
            let start = file.position(offset);
            offset += line.len() + 1;
            if !line.is_empty() {
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line { last.character } else { 0 },
                    length: line.encode_utf16().count() as u32,
                    token_type: token_type as u32,
                    token_modifiers_bitset: is_definition.into(),
                });
                last = start;
            }
        }
    }
    Ok(Some(SemanticTokens { result_id: None, data }.into()))
}

fn of_class(class: Class) -> Option<Type> {
    Some(match class {
        Class::Keyword => Type::KEYWORD,
        Class::Attribute => Type::DECORATOR,
        Class::String => Type::STRING,
        Class::Pattern => Type::REGEXP,
        Class::Number => Type::NUMBER,
        Class::Comment => Type::COMMENT,
        Class::Rust => return None,
    })
}

fn of_name(index: &Index, member: &Member, name: &Name) -> Option<Type> {
    Some(match name.space {
        Space::Grammar | Space::Mode => Type::NAMESPACE,
        Space::Literal => Type::STRING,
        Space::Alternative => Type::TYPE,
        Space::Parameter => Type::TYPE_PARAMETER,
        Space::Variable => Type::VARIABLE,
        Space::Symbol | Space::Listed => match index.kind_of(&name.text) {
            Some(NodeKind::Rule) => Type::FUNCTION,
            Some(NodeKind::Fragment) => Type::MACRO,
            Some(_) => Type::ENUM_MEMBER,
            None if matches!(index.target(member, name), Target::Alternative(_)) => Type::TYPE,
            None if matches!(name.text.as_str(), "true" | "false") => Type::KEYWORD,
            None => return None,
        },
    })
}
