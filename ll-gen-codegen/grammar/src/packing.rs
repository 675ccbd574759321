//! The container of the tables that generated parsers hold.

/// Joins byte strings, each after its length as a little-endian `u32`.
pub fn sections(sections: &[&[u8]]) -> Vec<u8> {
    let mut table = Vec::new();
    for section in sections {
        table.extend_from_slice(&(section.len() as u32).to_le_bytes());
        table.extend_from_slice(section);
    }
    table
}
