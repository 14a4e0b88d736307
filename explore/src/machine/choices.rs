//! What a move leaves open, packed into one number.

/// The answers to a move's questions. Zero answers each as an interleaving would.
///
/// The lowest bits answer its `Choose` statements. Each digit above them answers one question of
/// memory, such as which write a load reads.
#[derive(Clone, Copy, Debug)]
pub struct Choices {
    given: u32,
    flips: u8,
    picks: u8,
    asked: [Question; (Self::FLIPS + Self::PICKS) as usize],
}

/// Its answer is below `options`, and starts at bit `shift`.
#[derive(Clone, Copy, Debug, Default)]
struct Question {
    shift: u8,
    options: u8,
}

impl Choices {
    /// Later `Choose` statements alternate, so that a loop round a weak compare-exchange ends.
    pub const FLIPS: u8 = 3;
    /// Later questions of memory get their first answer.
    const PICKS: u8 = 7;
    const DIGIT: u8 = 4;
    const DIGIT_MASK: u32 = (1 << Self::DIGIT) - 1;
    /// All choices are below this.
    pub const LIMIT: usize = 1 << (Self::FLIPS + Self::PICKS * Self::DIGIT);

    pub fn new(given: u32) -> Self {
        Self { given, flips: 0, picks: 0, asked: Default::default() }
    }

    /// The answers that the move has taken, and no others.
    pub fn taken(&self) -> u32 {
        self.asked().iter().map(|&question| self.answer(question) << question.shift).sum()
    }

    /// Each way to keep the first `settled` answers or more and change the next, which must be zero.
    /// It comes with the number of answers that it settles.
    pub fn alternatives(&self, settled: usize) -> impl Iterator<Item = (u32, usize)> {
        self.asked().iter().enumerate().skip(settled).flat_map(move |(index, question)| {
            (1..question.options)
                .map(move |answer| (self.given | u32::from(answer) << question.shift, index + 1))
        })
    }

    /// Each way to give one question of memory its first answer instead.
    pub fn plainer(given: u32) -> impl Iterator<Item = u32> {
        let without = move |pick| given & !(Self::DIGIT_MASK << Self::shift_of(pick));
        (0..Self::PICKS).map(without).filter(move |&plainer| plainer != given)
    }

    /// With the first answer to every question of memory.
    pub fn flips_of(given: u32) -> u32 {
        given & ((1 << Self::FLIPS) - 1)
    }

    /// The answer to the first question of memory, in choices that were [taken](Self::taken).
    pub fn first_pick(taken: u32) -> usize {
        (taken >> Self::FLIPS & Self::DIGIT_MASK) as usize
    }

    pub(super) fn flip(&mut self) -> bool {
        if self.flips < Self::FLIPS {
            let answer = self.ask(Question { shift: self.flips, options: 2 });
            self.flips += 1;
            return answer == 1;
        }
        self.flips = Self::FLIPS + u8::from(self.flips == Self::FLIPS);
        self.flips != Self::FLIPS
    }

    /// A number below `options`, which is not zero.
    pub(super) fn pick(&mut self, options: usize) -> usize {
        if self.picks == Self::PICKS {
            return 0;
        }
        let options = options.min(1 << Self::DIGIT) as u8;
        let answer = self.ask(Question { shift: Self::shift_of(self.picks), options });
        self.picks += 1;
        answer as usize
    }

    fn shift_of(pick: u8) -> u8 {
        Self::FLIPS + pick * Self::DIGIT
    }

    fn ask(&mut self, question: Question) -> u32 {
        self.asked[self.asked().len()] = question;
        self.answer(question)
    }

    fn asked(&self) -> &[Question] {
        &self.asked[..usize::from(self.flips.min(Self::FLIPS) + self.picks)]
    }

    fn answer(&self, question: Question) -> u32 {
        (self.given >> question.shift & Self::DIGIT_MASK) % u32::from(question.options)
    }
}
