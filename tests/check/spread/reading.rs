pub struct Last(u8);

#[vislin::spec]
impl Last {
    pub fn new() -> Self {
        Self(0)
    }
    pub fn set(&mut self, value: u8) {
        self.0 = value;
    }
    pub fn get(&self) -> u8 {
        self.0
    }
}

impl super::Register {
    #[vislin::absolute]
    pub fn get(&self) -> u8 {
        #[lin]
        self.0.load(super::SeqCst)
    }
}
