//! Dates and times. The grammar has checked their form, so every field is at a known offset.

use std::fmt;
use std::ops::RangeInclusive;

use crate::Invalid;

/// One of TOML's four kinds of date and time. It displays in the form of RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Datetime {
    /// With its offset from UTC, in minutes.
    Offset(Date, Time, i16),
    Local(Date, Time),
    Date(Date),
    Time(Time),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    pub year: u16,
    pub month: u16,
    pub day: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    pub hour: u16,
    pub minute: u16,
    /// 60 for a leap second.
    pub second: u16,
    /// Digits past the ninth are dropped, not rounded.
    pub nanosecond: u32,
}

impl Datetime {
    pub(crate) fn with_offset(text: &str) -> Result<Self, Invalid> {
        let zone_length = if text.ends_with(['Z', 'z']) { "Z".len() } else { "+00:00".len() };
        let (time, zone) = text[11..].split_at(text.len() - 11 - zone_length);
        Ok(Self::Offset(Date::new(&text[..10])?, Time::new(time)?, offset(zone)?))
    }

    pub(crate) fn local(text: &str) -> Result<Self, Invalid> {
        Ok(Self::Local(Date::new(&text[..10])?, Time::new(&text[11..])?))
    }
}

impl Date {
    pub(crate) fn new(text: &str) -> Result<Self, Invalid> {
        let year = field("year", &text[..4], 0..=9999)?;
        let month = field("month", &text[5..7], 1..=12)?;
        let day = field("day", &text[8..], 1..=days_in(year, month))?;
        Ok(Self { year, month, day })
    }
}

impl Time {
    pub(crate) fn new(text: &str) -> Result<Self, Invalid> {
        let fraction = text.bytes().skip("00:00:00.".len()).chain([b'0'; 9]).take(9);
        Ok(Self {
            hour: field("hour", &text[..2], 0..=23)?,
            minute: field("minute", &text[3..5], 0..=59)?,
            second: field("second", &text[6..8], 0..=60)?,
            nanosecond: fraction.fold(0, |value, digit| value * 10 + u32::from(digit - b'0')),
        })
    }
}

fn offset(zone: &str) -> Result<i16, Invalid> {
    let sign = match &zone[..1] {
        "+" => 1,
        "-" => -1,
        _ => return Ok(0),
    };
    let hour = field("offset hour", &zone[1..3], 0..=23)?;
    let minute = field("offset minute", &zone[4..], 0..=59)?;
    Ok(sign * (hour * 60 + minute).cast_signed())
}

fn field(name: &'static str, digits: &str, range: RangeInclusive<u16>) -> Result<u16, Invalid> {
    let value = digits.bytes().fold(0, |value, digit| value * 10 + u16::from(digit - b'0'));
    if range.contains(&value) { Ok(value) } else { Err(Invalid::OutOfRange(name, value)) }
}

fn days_in(year: u16, month: u16) -> u16 {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u16::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for Datetime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Offset(date, time, 0) => write!(f, "{date}T{time}Z"),
            Self::Offset(date, time, minutes) => {
                let sign = if minutes < 0 { '-' } else { '+' };
                write!(f, "{date}T{time}{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
            }
            Self::Local(date, time) => write!(f, "{date}T{time}"),
            Self::Date(date) => write!(f, "{date}"),
            Self::Time(time) => write!(f, "{time}"),
        }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}:{:02}:{:02}", self.hour, self.minute, self.second)?;
        if self.nanosecond > 0 {
            f.write_str(format!(".{:09}", self.nanosecond).trim_end_matches('0'))?;
        }
        Ok(())
    }
}
