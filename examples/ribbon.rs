//! Follows a ribbon: the row of tiles that a path crosses if it never turns.

use penrose::{Side, Tile};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut tile: Tile = "A".parse()?;
    let mut exit = Side::North;
    for _ in 0..10 {
        println!("{:8} {:?}, left by {exit:?}", tile.coordinate(), tile.shape());
        // Each tile has its own names for its sides.
        let (next, entry) = tile.neighbor(exit);
        tile = next;
        exit = entry.opposite();
    }
    Ok(())
}
