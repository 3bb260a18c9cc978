// Every kernel counts users in AX, eight at a time, up to n in CX.

#define AT(block) (block)(AX*4)

#define NEXT(label) \
	ADDQ $8, AX; \
	CMPQ AX, CX; \
	JLT  label;  \
	VZEROUPPER;  \
	RET

// A kernel with a long chain of steps takes 32 users at a time, since the CPU overlaps
// too few rounds by itself. FOUR does a step for each eight, which have three registers.
#define FOUR(step) \
	step(0, Y0, Y4, Y8);   \
	step(32, Y1, Y5, Y9);  \
	step(64, Y2, Y6, Y10); \
	step(96, Y3, Y7, Y11)

#define PART(offset, block) offset(block)(AX*4)

#define NEXT_FOUR(label) \
	ADDQ $24, AX; \
	NEXT(label)

// BITS fills a register with a 32-bit pattern, through X15.
#define BITS(pattern, register) \
	MOVL         $pattern, R11; \
	VMOVD        R11, X15;      \
	VPBROADCASTD X15, register

// Predicates of VCMPPS, whose operands read from right to left.
#define LESS $1
#define AT_MOST $2

// FIRST_TERM and TERM are the steps of Horner's rule for the series at BX, in all four parts: sum = sum·x + term.
#define START_SUM(part, x, sum, spare) VMOVAPS Y15, sum
#define ADD_TERM(part, x, sum, spare) VFMADD213PS Y15, x, sum

#define FIRST_TERM(offset) \
	VBROADCASTSS offset(BX), Y15; \
	FOUR(START_SUM)

#define TERM(offset) \
	VBROADCASTSS offset(BX), Y15; \
	FOUR(ADD_TERM)

// EXP2 sets dst = 2^x for the blocks in DI and SI. With x = e + f and a whole e, that is
// 2^f with e added to its exponent.
#define EXP2_SPLIT(part, f, sum, e) \
	VMAXPS    PART(part, SI), Y12, f; \
	VMINPS    Y13, f, f;              \
	VCVTPS2DQ f, e;                   \
	VCVTDQ2PS e, sum;                 \
	VSUBPS    sum, f, f

#define EXP2_JOIN(part, f, sum, e) \
	VPSLLD  $23, e, e;   \
	VPADDD  e, sum, sum; \
	VMOVUPS sum, PART(part, DI)

#define EXP2(label) \
	BITS(0xc2c80000, Y12); /* -exponentLimit */ \
	BITS(0x42c80000, Y13); /* exponentLimit */  \
	XORQ AX, AX;      \
label:                \
	FOUR(EXP2_SPLIT); \
	FIRST_TERM(24);   \
	TERM(20);         \
	TERM(16);         \
	TERM(12);         \
	TERM(8);          \
	TERM(4);          \
	TERM(0);          \
	FOUR(EXP2_JOIN);  \
	NEXT_FOUR(label)
