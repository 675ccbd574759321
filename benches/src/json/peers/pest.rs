//! pest, with atomic tokens and silent helper rules. It always makes its list of pairs.

use pest::Parser;
use pest::iterators::Pair;

use crate::json::Output;

#[derive(pest_derive::Parser)]
#[grammar = "json/peers/json.pest"]
struct Json;

pub fn validate(text: &str) -> Option<()> {
    Json::parse(Rule::json, text).ok().map(drop)
}

pub fn parse<'a, O: Output<'a>>(text: &'a str) -> Option<O> {
    Json::parse(Rule::json, text).ok()?.next().map(value)
}

fn value<'a, O: Output<'a>>(pair: Pair<'a, Rule>) -> O {
    match pair.as_rule() {
        Rule::null => O::null(),
        Rule::boolean => O::boolean(pair.as_str() == "true"),
        Rule::number => O::number(pair.as_str()),
        Rule::string => O::string(pair.as_str()),
        Rule::array => O::array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut pairs = pair.into_inner();
            let mut members = Vec::with_capacity(pairs.len() / 2);
            while let (Some(name), Some(member)) = (pairs.next(), pairs.next()) {
                members.push((O::name(name.as_str()), value(member)));
            }
            O::object(members)
        }
        rule => unreachable!("{rule:?} is no value"),
    }
}
