fn main() -> Result<(), ll_gen::build::Error> {
    ll_gen::build::generate("src/python.llg")
}
