#include "go_asm.h"
#include "textflag.h"
#include "loop_amd64.h"

TEXT ·nearestAVX2(SB), NOSPLIT, $0-48
	MOVQ         dx+0(FP), DI
	MOVQ         dy+8(FP), SI
	MOVQ         x+16(FP), R8
	MOVQ         y+24(FP), R9
	MOVQ         n+32(FP), CX
	VBROADCASTSS siteX+40(FP), Y8
	VBROADCASTSS siteY+44(FP), Y9
	XORQ         AX, AX

loop:
	VMOVUPS   AT(DI), Y0
	VMOVUPS   AT(SI), Y1
	VMOVUPS   AT(R8), Y2
	VMOVUPS   AT(R9), Y3
	VSUBPS    Y8, Y2, Y2
	VSUBPS    Y9, Y3, Y3
	VMULPS    Y0, Y0, Y4
	VMULPS    Y1, Y1, Y5
	VADDPS    Y5, Y4, Y4
	VMULPS    Y2, Y2, Y5
	VMULPS    Y3, Y3, Y6
	VADDPS    Y6, Y5, Y5
	VCMPPS    LESS, Y4, Y5, Y4
	VBLENDVPS Y4, Y2, Y0, Y0
	VBLENDVPS Y4, Y3, Y1, Y1
	VMOVUPS   Y0, AT(DI)
	VMOVUPS   Y1, AT(SI)
	NEXT(loop)

TEXT ·waysAVX2(SB), NOSPLIT, $0-72
	MOVQ         dx+0(FP), DI
	MOVQ         dy+8(FP), SI
	MOVQ         level+16(FP), DX
	MOVQ         direct+24(FP), BX
	MOVQ         x+32(FP), R8
	MOVQ         y+40(FP), R9
	MOVQ         rise+48(FP), R10
	MOVQ         n+56(FP), CX
	VBROADCASTSS siteX+64(FP), Y8
	VBROADCASTSS siteY+68(FP), Y9
	XORQ         AX, AX

loop:
	VMOVUPS AT(R8), Y0
	VMOVUPS AT(R9), Y1
	VMOVUPS AT(R10), Y2
	VSUBPS  Y8, Y0, Y0
	VSUBPS  Y9, Y1, Y1
	VMOVUPS Y0, AT(DI)
	VMOVUPS Y1, AT(SI)
	VMULPS  Y0, Y0, Y0
	VMULPS  Y1, Y1, Y1
	VADDPS  Y1, Y0, Y0
	VSQRTPS Y0, Y0
	VMOVUPS Y0, AT(DX)
	VMULPS  Y0, Y0, Y0
	VMULPS  Y2, Y2, Y2
	VADDPS  Y2, Y0, Y0
	VSQRTPS Y0, Y0
	VMOVUPS Y0, AT(BX)
	NEXT(loop)

TEXT ·lossAVX2(SB), NOSPLIT, $0-72
	MOVQ         los+0(FP), DI
	MOVQ         nlos+8(FP), SI
	MOVQ         distance+16(FP), DX
	MOVQ         octaves+24(FP), R8
	MOVQ         level+32(FP), R9
	MOVQ         c+40(FP), BX
	MOVQ         n+48(FP), CX
	VBROADCASTSS s_Near+56(FP), Y8
	VBROADCASTSS s_Far+60(FP), Y9
	VBROADCASTSS s_NLOS+64(FP), Y10
	VBROADCASTSS s_PerMetre+68(FP), Y11
	XORQ         AX, AX

loop:
	VMOVUPS   AT(R8), Y0
	VMULPS    Y8, Y0, Y1
	VADDPS    PART(Curves_NearDB, BX), Y1, Y1
	VMULPS    AT(DX), Y11, Y2
	VADDPS    Y2, Y1, Y1
	VMULPS    Y9, Y0, Y2
	VADDPS    PART(Curves_FarDB, BX), Y2, Y2
	VMOVUPS   AT(R9), Y3
	VCMPPS    AT_MOST, PART(Curves_BreakM, BX), Y3, Y3
	VBLENDVPS Y3, Y1, Y2, Y1
	VMULPS    Y10, Y0, Y0
	VADDPS    PART(Curves_NLOSDB, BX), Y0, Y0
	VMAXPS    Y0, Y1, Y0
	VMOVUPS   Y1, AT(DI)
	VMOVUPS   Y0, AT(SI)
	NEXT(loop)

// These three steps find the power as a power of two, given the beam in Y8 to Y11.
#define OFF_AZIMUTH(part, a, turns, unused) \
	VMOVUPS  PART(part, R8), a; \
	VSUBPS   Y8, a, a;          \
	VMULPS   Y12, a, turns;     \
	VROUNDPS $0, turns, turns

#define PARABOLA(part, a, turns, unused) \
	VFNMADD231PS Y13, turns, a; \
	VMULPS       a, a, a;       \
	VMULPS       Y9, a, a

// As verticalDB is not negative, the parabola needs no limit of its own.
#define LEVEL(part, a, turns, unused) \
	VADDPS  PART(part, DX), a, a; \
	VMINPS  Y10, a, a;            \
	VADDPS  PART(part, SI), a, a; \
	VMULPS  Y14, a, a;            \
	VADDPS  Y11, a, a;            \
	VMOVUPS a, PART(part, DI)

// Two short loops overlap their iterations better than one long chain would.
TEXT ·sectorAVX2(SB), NOSPLIT, $0-68
	MOVQ         dst+0(FP), DI
	MOVQ         lossDB+8(FP), SI
	MOVQ         verticalDB+16(FP), DX
	MOVQ         bearingDeg+24(FP), R8
	MOVQ         n+32(FP), CX
	MOVQ         series+40(FP), BX
	VBROADCASTSS b_AzimuthDeg+48(FP), Y8
	VBROADCASTSS b_Scale+52(FP), Y9
	VBROADCASTSS b_LimitDB+56(FP), Y10
	VBROADCASTSS b_Octaves+60(FP), Y11
	VBROADCASTSS scale+64(FP), Y14
	BITS(0x3b360b61, Y12)            // 1/360
	BITS(0x43b40000, Y13)            // 360
	XORQ         AX, AX

level:
	FOUR(OFF_AZIMUTH)
	FOUR(PARABOLA)
	FOUR(LEVEL)
	ADDQ $32, AX
	CMPQ AX, CX
	JLT  level
	MOVQ DI, SI
	EXP2(power)

#define SINE_TERM(offset) \
	VBROADCASTSS offset(BX), Y3; \
	VMULPS       Y1, Y2, Y2;     \
	VADDPS       Y3, Y2, Y2

TEXT ·columnAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DI
	MOVQ         rise+8(FP), SI
	MOVQ         direct+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         elements+32(FP), R8
	MOVQ         series+40(FP), BX
	VBROADCASTSS steerSine+48(FP), Y8
	VBROADCASTSS least+52(FP), Y9
	BITS(0x00800000, Y10)             // smallestNormal
	BITS(0x3f800000, Y11)             // 1
	VCVTSI2SSQ   R8, X11, X12
	VBROADCASTSS X12, Y12
	XORQ         AX, AX

loop:
	VMOVUPS      AT(SI), Y0
	VMAXPS       AT(DX), Y10, Y1
	VDIVPS       Y1, Y0, Y0
	VSUBPS       Y8, Y0, Y0      // offset
	VMULPS       Y0, Y0, Y1
	VBROADCASTSS 24(BX), Y2
	SINE_TERM(20)
	SINE_TERM(16)
	SINE_TERM(12)
	SINE_TERM(8)
	SINE_TERM(4)
	SINE_TERM(0)
	VMULPS       Y0, Y2, Y2      // chord
	VMULPS       Y2, Y2, Y2      // pull
	VMOVAPS      Y11, Y0         // step
	VMOVAPS      Y11, Y1         // amplitude
	MOVQ         R8, R9

element:
	DECQ   R9
	JLE    done
	VMULPS Y2, Y1, Y3
	VSUBPS Y3, Y0, Y0
	VADDPS Y0, Y1, Y1
	JMP    element

done:
	VMULPS  Y1, Y1, Y1
	VDIVPS  Y12, Y1, Y1
	VMAXPS  Y9, Y1, Y1
	VMOVUPS Y1, AT(DI)
	NEXT(loop)

TEXT ·interpolateAVX2(SB), NOSPLIT, $0-52
	MOVQ         dst+0(FP), DI
	MOVQ         angleDeg+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         cut_base+24(FP), BX
	MOVQ         cut_len+32(FP), DX
	VBROADCASTSS startDeg+48(FP), Y8
	BITS(0x3b360b61, Y9)              // 1/360
	VMOVD        DX, X10
	VPBROADCASTD X10, Y10
	VCVTDQ2PS    Y10, Y11
	VPCMPEQD     Y12, Y12, Y12        // -1
	VPADDD       Y12, Y10, Y10        // the last step
	XORQ         AX, AX

loop:
	VMOVUPS    AT(SI), Y0
	VSUBPS     Y8, Y0, Y0
	VMULPS     Y9, Y0, Y0
	VROUNDPS   $1, Y0, Y1
	VSUBPS     Y1, Y0, Y0
	VMULPS     Y11, Y0, Y0
	VCVTTPS2DQ Y0, Y1
	VPMINUD    Y10, Y1, Y1            // This also keeps a NaN past n within the cut.
	VCVTDQ2PS  Y1, Y2
	VSUBPS     Y2, Y0, Y0
	VPCMPEQD   Y10, Y1, Y3
	VPSUBD     Y12, Y1, Y2
	VPANDN     Y2, Y3, Y2
	VMOVDQA    Y12, Y3
	VXORPS     Y4, Y4, Y4
	VGATHERDPS Y3, (BX)(Y1*4), Y4
	VMOVDQA    Y12, Y3
	VXORPS     Y5, Y5, Y5
	VGATHERDPS Y3, (BX)(Y2*4), Y5
	VSUBPS     Y4, Y5, Y5
	VMULPS     Y5, Y0, Y0
	VADDPS     Y4, Y0, Y0
	VMOVUPS    Y0, AT(DI)
	NEXT(loop)

TEXT ·joinCutsAVX2(SB), NOSPLIT, $0-48
	MOVQ         loss+0(FP), DI
	MOVQ         front+8(FP), SI
	MOVQ         behind+16(FP), DX
	MOVQ         bearingDeg+24(FP), R8
	MOVQ         n+32(FP), CX
	VBROADCASTSS azimuthDeg+40(FP), Y8
	VBROADCASTSS limit+44(FP), Y9
	BITS(0x3b360b61, Y10)             // 1/360
	BITS(0x7fffffff, Y11)             // all but the sign
	BITS(0x40800000, Y12)             // 4
	BITS(0x3f800000, Y13)             // 1
	VXORPS       Y14, Y14, Y14
	XORQ         AX, AX

loop:
	VMOVUPS     AT(R8), Y0
	VSUBPS      Y8, Y0, Y0
	VMULPS      Y10, Y0, Y0
	VROUNDPS    $0, Y0, Y1
	VSUBPS      Y1, Y0, Y0
	VANDPS      Y11, Y0, Y0
	VFMSUB213PS Y13, Y12, Y0
	VMAXPS      Y14, Y0, Y0
	VMULPS      AT(DX), Y0, Y0
	VMOVUPS     AT(DI), Y1
	VADDPS      AT(SI), Y1, Y1
	VADDPS      Y0, Y1, Y1
	VMAXPS      Y14, Y1, Y1
	VMINPS      Y9, Y1, Y1
	VMOVUPS     Y1, AT(DI)
	NEXT(loop)

// LEFT_OF_SEGMENT turns the point (Y0, Y1) into a mask.
#define LEFT_OF_SEGMENT(mask) \
	VSUBPS Y9, Y1, Y2;  \
	VSUBPS Y8, Y0, Y3;  \
	VMULPS Y12, Y2, Y2; \
	VMULPS Y13, Y3, Y3; \
	VCMPPS LESS, Y2, Y3, mask

// LEFT_OF_PATH does so for one of the segment's ends, seen from the path to (Y0, Y1).
#define LEFT_OF_PATH(endX, endY, mask) \
	VMULPS endY, Y0, Y2; \
	VMULPS endX, Y1, Y3; \
	VCMPPS LESS, Y2, Y3, mask

// Here the eight lanes hold segments, and the loop is over rays.
TEXT ·crossBundleAVX2(SB), NOSPLIT, $0-44
	MOVQ         rays_base+0(FP), DI
	MOVQ         rays_len+8(FP), CX
	MOVQ         b+24(FP), BX
	MOVQ         v+32(FP), SI
	VBROADCASTSS View_Factors+0(SI), Y14
	VBROADCASTSS View_Factors+4(SI), Y0
	VBROADCASTSS View_Factors+8(SI), Y1
	VMULPS       Bundle_Terms+0(BX), Y14, Y14
	VMULPS       Bundle_Terms+32(BX), Y0, Y0
	VMULPS       Bundle_Terms+64(BX), Y1, Y1
	VADDPS       Y0, Y14, Y14
	VADDPS       Y1, Y14, Y14
	VMOVSS       gap+40(FP), X15
	VBROADCASTSS View_X(SI), Y0
	VBROADCASTSS View_Y(SI), Y1
	VMOVUPS      Bundle_FromX(BX), Y8
	VMOVUPS      Bundle_FromY(BX), Y9
	VMOVUPS      Bundle_ToX(BX), Y10
	VMOVUPS      Bundle_ToY(BX), Y11
	VSUBPS       Y0, Y8, Y8
	VSUBPS       Y1, Y9, Y9
	VSUBPS       Y0, Y10, Y10
	VSUBPS       Y1, Y11, Y11
	VSUBPS       Y8, Y10, Y12
	VSUBPS       Y9, Y11, Y13
	JMP          next

loop:
	VUCOMISS     Ray_Reach(DI), X15
	JHI          skip
	VBROADCASTSS Ray_StartX(DI), Y0
	VBROADCASTSS Ray_StartY(DI), Y1
	LEFT_OF_SEGMENT(Y7)
	VBROADCASTSS Ray_EndX(DI), Y0
	VBROADCASTSS Ray_EndY(DI), Y1
	LEFT_OF_SEGMENT(Y4)
	LEFT_OF_PATH(Y8, Y9, Y5)
	LEFT_OF_PATH(Y10, Y11, Y6)
	VXORPS       Y7, Y4, Y4
	VXORPS       Y6, Y5, Y5
	VANDPS       Y5, Y4, Y4
	VANDPS       Y14, Y4, Y4
	VADDPS       Ray_Sums(DI), Y4, Y4
	VMOVUPS      Y4, Ray_Sums(DI)

skip:
	ADDQ $Ray__size, DI

next:
	DECQ CX
	JGE  loop
	VZEROUPPER
	RET

TEXT ·crossAVX2(SB), NOSPLIT, $0-48
	MOVQ         count+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS s_FromX+32(FP), Y8
	VBROADCASTSS s_FromY+36(FP), Y9
	VBROADCASTSS s_ToX+40(FP), Y10
	VBROADCASTSS s_ToY+44(FP), Y11
	VSUBPS       Y8, Y10, Y12
	VSUBPS       Y9, Y11, Y13
	BITS(0x3f800000, Y14)           // 1
	VXORPS       Y0, Y0, Y0
	VXORPS       Y1, Y1, Y1
	LEFT_OF_SEGMENT(Y7)             // the origin
	XORQ         AX, AX

loop:
	VMOVUPS AT(SI), Y0
	VMOVUPS AT(DX), Y1
	LEFT_OF_SEGMENT(Y4)
	LEFT_OF_PATH(Y8, Y9, Y5)
	LEFT_OF_PATH(Y10, Y11, Y6)
	VXORPS  Y7, Y4, Y4
	VXORPS  Y6, Y5, Y5
	VANDPS  Y5, Y4, Y4
	VANDPS  Y14, Y4, Y4
	VADDPS  AT(DI), Y4, Y4
	VMOVUPS Y4, AT(DI)
	NEXT(loop)

#define WHOLE(block, register) \
	VMAXPS     AT(block), Y10, register; \
	VMINPS     Y11, register, register;  \
	VCVTTPS2DQ register, register

TEXT ·fieldAVX2(SB), NOSPLIT, $0-44
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         waves+32(FP), R8
	VBROADCASTSS scale+40(FP), Y9
	LEAQ         (const_NumWaves*Wave__size)(R8), R9
	BITS(0xce800000, Y10)                            // -positionLimit
	BITS(0x4e800000, Y11)                            // positionLimit
	BITS(0x4f000000, Y12)                            // halfTurn
	BITS(0x7fffffff, Y13)                            // all but the sign
	XORQ         AX, AX

loop:
	WHOLE(SI, Y0)
	WHOLE(DX, Y1)
	VXORPS Y2, Y2, Y2
	MOVQ   R8, BX

wave:
	VPBROADCASTD Wave_X(BX), Y3
	VPBROADCASTD Wave_Y(BX), Y4
	VPBROADCASTD Wave_Phase(BX), Y5
	VPMULLD      Y0, Y3, Y3
	VPMULLD      Y1, Y4, Y4
	VPADDD       Y5, Y3, Y3
	VPADDD       Y4, Y3, Y3
	VCVTDQ2PS    Y3, Y3
	VANDPS       Y13, Y3, Y4
	VSUBPS       Y4, Y12, Y4
	VMULPS       Y4, Y3, Y3
	VADDPS       Y3, Y2, Y2
	ADDQ         $Wave__size, BX
	CMPQ         BX, R9
	JNE          wave

	VMULPS  Y9, Y2, Y2
	VMOVUPS Y2, AT(DI)
	NEXT(loop)

// fieldAVX512 is fieldAVX2 for sixteen users at a time.
TEXT ·fieldAVX512(SB), NOSPLIT, $0-44
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), DX
	MOVQ         n+24(FP), CX
	MOVQ         waves+32(FP), R8
	VBROADCASTSS scale+40(FP), Z9
	LEAQ         (const_NumWaves*Wave__size)(R8), R9
	BITS(0xce800000, Z10)                            // -positionLimit
	BITS(0x4e800000, Z11)                            // positionLimit
	BITS(0x4f000000, Z12)                            // halfTurn
	BITS(0x7fffffff, Z13)                            // all but the sign
	XORQ         AX, AX

loop:
	VMAXPS     AT(SI), Z10, Z0
	VMINPS     Z11, Z0, Z0
	VCVTTPS2DQ Z0, Z0
	VMAXPS     AT(DX), Z10, Z1
	VMINPS     Z11, Z1, Z1
	VCVTTPS2DQ Z1, Z1
	VPXORD     Z2, Z2, Z2
	MOVQ       R8, BX

wave:
	VPMULLD.BCST Wave_X(BX), Z0, Z3
	VPMULLD.BCST Wave_Y(BX), Z1, Z4
	VPADDD.BCST  Wave_Phase(BX), Z3, Z3
	VPADDD       Z4, Z3, Z3
	VCVTDQ2PS    Z3, Z3
	VPANDD       Z13, Z3, Z4
	VSUBPS       Z4, Z12, Z4
	VMULPS       Z4, Z3, Z3
	VADDPS       Z3, Z2, Z2
	ADDQ         $Wave__size, BX
	CMPQ         BX, R9
	JNE          wave

	VMULPS  Z9, Z2, Z2
	VMOVUPS Z2, AT(DI)
	ADDQ    $8, AX
	NEXT(loop)

TEXT ·lookupAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         table+24(FP), BX
	VBROADCASTSS low+32(FP), Y8
	VBROADCASTSS high+36(FP), Y9
	XORQ         AX, AX

loop:
	VMOVUPS    AT(SI), Y0
	VMAXPS     Y8, Y0, Y0             // In this order a NaN past n becomes low, and stays in the table.
	VMINPS     Y9, Y0, Y0
	VPSUBD     Y8, Y0, Y0
	VPSRLD     $const_tableShift, Y0, Y0
	VPCMPEQD   Y1, Y1, Y1
	VXORPS     Y2, Y2, Y2
	VGATHERDPS Y1, (BX)(Y0*4), Y2
	VMOVUPS    Y2, AT(DI)
	NEXT(loop)
