fn main(){ lesovoz::tmp() }
