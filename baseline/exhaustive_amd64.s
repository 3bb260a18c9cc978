#include "go_asm.h"
#include "textflag.h"

// Each kernel does what its namesake in exhaustive_kernels.go does.

// START puts values in DI, rows (at least one) in SI and their count in CX, and
// the head's load, backhaul load, weight and worth in Y4 to Y7.
#define START \
	MOVQ    values_base+0(FP), DI; \
	MOVQ    head+24(FP), AX; \
	MOVQ    rows_base+32(FP), SI; \
	MOVQ    rows_len+40(FP), CX; \
	VMOVUPD pack_load(AX), Y4; \
	VMOVUPD pack_backhaulLoad(AX), Y5; \
	VMOVUPD pack_weight(AX), Y6; \
	VMOVUPD pack_worth(AX), Y7

// LOAD leaves the larger of the two loads in Y0.
#define LOAD \
	VADDPD pack_load(SI), Y4, Y0; \
	VADDPD pack_backhaulLoad(SI), Y5, Y1; \
	VMAXPD Y1, Y0, Y0

// NEXT stores Y1, and sets the zero flag after the last pack.
#define NEXT \
	VMOVUPD Y1, (DI); \
	ADDQ    $32, DI; \
	ADDQ    $pack__size, SI; \
	DECQ    CX

// STARTLOG puts 1, 2⁵², ln 2, logOffset, logSquare, logCube and the mantissa's bits in Y8 to Y14.
#define STARTLOG \
	MOVQ         constants+56(FP), AX; \
	VBROADCASTSD 0(AX), Y8; \
	VBROADCASTSD 8(AX), Y9; \
	VBROADCASTSD 16(AX), Y10; \
	VBROADCASTSD 24(AX), Y11; \
	VBROADCASTSD 32(AX), Y12; \
	VBROADCASTSD 40(AX), Y13; \
	VPCMPEQQ     Y14, Y14, Y14; \
	VPSRLQ       $12, Y14, Y14

// LOGBELOW leaves that of Y0 in Y2. The exponent, as the low bits of 2⁵², becomes a
// number without a conversion. Then comes the cubic in t, the mantissa less 1.
#define LOGBELOW \
	VPSRLQ $52, Y0, Y1; \
	VPOR   Y9, Y1, Y1; \
	VSUBPD Y9, Y1, Y1; \
	VMULPD Y10, Y1, Y1; \
	VADDPD Y11, Y1, Y1; \
	VPAND  Y14, Y0, Y0; \
	VPOR   Y8, Y0, Y0; \
	VSUBPD Y8, Y0, Y0; \
	VMULPD Y13, Y0, Y2; \
	VADDPD Y12, Y2, Y2; \
	VMULPD Y0, Y2, Y2; \
	VADDPD Y8, Y2, Y2; \
	VMULPD Y0, Y2, Y2; \
	VADDPD Y1, Y2, Y2

TEXT ·addThroughputsAVX2(SB), NOSPLIT, $0-56
	START

loop:
	LOAD
	VADDPD pack_worth(SI), Y7, Y1
	VDIVPD Y0, Y1, Y1
	VADDPD (DI), Y1, Y1
	NEXT
	JNZ    loop
	VZEROUPPER
	RET

TEXT ·lowerToLeastAVX2(SB), NOSPLIT, $0-56
	START

loop:
	LOAD
	VMINPD pack_worth(SI), Y7, Y1
	VDIVPD Y0, Y1, Y1
	VMINPD (DI), Y1, Y1
	NEXT
	JNZ    loop
	VZEROUPPER
	RET

TEXT ·addFairBoundsAVX2(SB), NOSPLIT, $0-64
	START
	STARTLOG

loop:
	LOAD
	LOGBELOW
	VADDPD pack_weight(SI), Y6, Y0
	VMULPD Y0, Y2, Y2
	VADDPD pack_worth(SI), Y7, Y1
	VSUBPD Y2, Y1, Y1
	VADDPD (DI), Y1, Y1
	NEXT
	JNZ    loop
	VZEROUPPER
	RET

// HORNER takes the sum in Y1 one coefficient further, at the fraction in Y2.
#define HORNER(i) \
	VMULPD Y2, Y1, Y1; \
	VADDPD (power_series+32*i)(BX), Y1, Y1

TEXT ·addPowerBoundsAVX2(SB), NOSPLIT, $0-72
	START
	STARTLOG
	MOVQ p+64(FP), BX

loop:
	LOAD
	LOGBELOW
	VMULPD power_slope(BX), Y2, Y2
	VADDPD power_slack(BX), Y2, Y2
	VMAXPD power_least(BX), Y2, Y2

	// The whole power of two goes to Y0, and the fraction to Y2.
	VADDPD power_shift(BX), Y2, Y0
	VSUBPD power_shift(BX), Y0, Y1
	VSUBPD Y1, Y2, Y2
	VPSLLQ $52, Y0, Y0

	VMOVUPD power_series(BX), Y1
	HORNER(1)
	HORNER(2)
	HORNER(3)
	HORNER(4)
	HORNER(5)
	HORNER(6)

	VADDPD pack_worth(SI), Y7, Y3
	VMULPD Y3, Y0, Y0
	VMULPD Y0, Y1, Y1
	VADDPD (DI), Y1, Y1
	NEXT
	JNZ    loop
	VZEROUPPER
	RET

TEXT ·skipUpToAVX2(SB), NOSPLIT, $0-40
	MOVQ         values_base+0(FP), DI
	MOVQ         values_len+8(FP), CX
	VBROADCASTSD limit+24(FP), Y0
	XORQ         AX, AX

loop:
	CMPQ    AX, CX
	JGE     done
	VCMPPD  $1, (DI)(AX*8), Y0, Y1 // limit < value
	VTESTPD Y1, Y1
	JNZ     done
	ADDQ    $4, AX
	JMP     loop

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
