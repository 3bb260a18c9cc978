#include "textflag.h"
#include "loop_amd64.h"

// With x = 2^e·m and m between √½ and √2, log₂ x = e + log₂ m. Meanwhile dst holds e.
#define LOG2_SPLIT(part, square, spare, m) \
	VMOVUPS   PART(part, SI), m;     \
	VPSUBD    Y12, m, spare;         \
	VPSRAD    $23, spare, spare;     \
	VPSLLD    $23, spare, square;    \
	VPSUBD    square, m, m;          \
	VCVTDQ2PS spare, spare;          \
	VMOVUPS   spare, PART(part, DI); \
	VADDPS    Y13, m, square;        \
	VSUBPS    Y13, m, m;             \
	VDIVPS    square, m, m;          /* (m - 1)/(m + 1) */ \
	VMULPS    m, m, square

#define LOG2_JOIN(part, square, sum, ratio) \
	VFMADD213PS PART(part, DI), ratio, sum; \
	VMOVUPS     sum, PART(part, DI)

TEXT ·log2AVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ series+24(FP), BX
	BITS(0x3f3504f3, Y12)  // √½
	BITS(0x3f800000, Y13)  // 1
	XORQ AX, AX

loop:
	FOUR(LOG2_SPLIT)
	FIRST_TERM(16)
	TERM(12)
	TERM(8)
	TERM(4)
	TERM(0)
	FOUR(LOG2_JOIN)
	NEXT_FOUR(loop)

TEXT ·exp2AVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ series+24(FP), BX
	EXP2(loop)

// Numbers without a sign compare as their bits do, which more of the CPU's units can do.
#define SIZES(part, ofX, ofY) \
	VANDNPS PART(part, DX), Y12, ofX; \
	VANDNPS PART(part, SI), Y12, ofY

#define ATAN_RATIO(part, square, larger, ratio) \
	SIZES(part, square, ratio);    \
	VPMAXSD square, ratio, larger; \
	VPMAXSD Y13, larger, larger;   \
	VPMINSD square, ratio, ratio;  \
	VDIVPS  larger, ratio, ratio;  \
	VMULPS  ratio, ratio, square

#define ATAN_CONSTANTS \
	BITS(0x80000000, Y12); /* the sign */ \
	BITS(0x00800000, Y13); /* the smallest normal number, against 0/0 */ \
	BITS(0x42b40000, Y14)  /* 90 */

#define FIRST_QUADRANT(part, mask, angle, other) \
	VMULPS    other, angle, angle; \
	SIZES(part, mask, other);      \
	VPCMPGTD  mask, other, mask;   /* |y| > |x| */ \
	VSUBPS    angle, Y14, other;   \
	VBLENDVPS mask, other, angle, angle

// ATAN finds the angles of (|x|, |y|).
#define ATAN \
	FOUR(ATAN_RATIO); \
	FIRST_TERM(32);   \
	TERM(28);         \
	TERM(24);         \
	TERM(20);         \
	TERM(16);         \
	TERM(12);         \
	TERM(8);          \
	TERM(4);          \
	TERM(0);          \
	FOUR(FIRST_QUADRANT)

// Y15 holds 180.
#define REFLECT_X(part, x, angle, other) \
	VMOVUPS   PART(part, DX), x; \
	VSUBPS    angle, Y15, other; \
	VBLENDVPS x, other, angle, angle

#define REFLECT_Y(part, sign, angle, other) \
	VANDPS PART(part, SI), Y12, sign; \
	VXORPS sign, angle, angle

#define STORE(part, unused, value, other) VMOVUPS value, PART(part, DI)

// The series covers the first octant; reflections give the others.
TEXT ·atan2DegAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ y+8(FP), SI
	MOVQ x+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ series+32(FP), BX
	ATAN_CONSTANTS
	XORQ AX, AX

loop:
	ATAN
	VADDPS Y14, Y14, Y15
	FOUR(REFLECT_X)
	FOUR(REFLECT_Y)
	FOUR(STORE)
	NEXT_FOUR(loop)

#define OFF_TILT(part, unused, angle, other) \
	VSUBPS Y15, angle, angle; \
	VMULPS angle, angle, angle

#define SCALE(part, unused, value, other) VMULPS Y15, value, value
#define LIMIT(part, unused, value, other) VMINPS Y15, value, value

TEXT ·verticalAVX2(SB), NOSPLIT, $0-52
	MOVQ dst+0(FP), DI
	MOVQ rise+8(FP), SI
	MOVQ level+16(FP), DX
	MOVQ n+24(FP), CX
	MOVQ series+32(FP), BX
	ATAN_CONSTANTS
	XORQ AX, AX

loop:
	ATAN
	FOUR(REFLECT_Y)
	VBROADCASTSS tiltDeg+40(FP), Y15
	FOUR(OFF_TILT)
	VBROADCASTSS scale+44(FP), Y15
	FOUR(SCALE)
	VBROADCASTSS limit+48(FP), Y15
	FOUR(LIMIT)
	FOUR(STORE)
	NEXT_FOUR(loop)
