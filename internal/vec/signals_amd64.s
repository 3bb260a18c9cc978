#include "go_asm.h"
#include "textflag.h"
#include "loop_amd64.h"

// Powers are not negative, so they compare as their bits do, which more of the CPU's units can do.

#define BLOCK_BYTES (4*const_BlockSize)

#define COUNT_IN(entrant, scale) \
	VMULPS  PART((entrant*BLOCK_BYTES), DX), scale, Y0; \
	VPMINSD Y0, Y1, Y3; \
	VPMAXSD Y0, Y1, Y1; \
	VADDPS  Y3, Y2, Y2

TEXT ·tallyAVX2(SB), NOSPLIT, $0-32
	MOVQ         top+0(FP), DI
	MOVQ         rest+8(FP), SI
	MOVQ         e+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS Entrants_Scales+0(DX), Y8
	VBROADCASTSS Entrants_Scales+4(DX), Y9
	VBROADCASTSS Entrants_Scales+8(DX), Y10
	XORQ         AX, AX

loop:
	VMOVUPS AT(DI), Y1
	VMOVUPS AT(SI), Y2
	COUNT_IN(0, Y8)
	COUNT_IN(1, Y9)
	COUNT_IN(2, Y10)
	VMOVUPS Y1, AT(DI)
	VMOVUPS Y2, AT(SI)
	NEXT(loop)

// SINK leaves the larger of a rank's value and a carried one in kept, and carries on the other. Their ids follow them.
#define SINK(value, rankID, kept, keptID, carried, id) \
	VPCMPGTD  value, carried, Y9;      \
	VPMAXSD   value, carried, kept;    \
	VPMINSD   value, carried, carried; \
	VBLENDVPS Y9, id, rankID, keptID;  \
	VBLENDVPS Y9, rankID, id, id

// The first loop sets a bit of R11 for each eight users among whom a value is
// large enough to enter, so that the second has no branch that is hard to
// predict. There Y0 to Y2 carry the values down the ranks, and Y3 to Y5 their ids.
TEXT ·rankAVX2(SB), NOSPLIT, $0-64
	MOVQ         values_base+0(FP), DI
	MOVQ         values_len+8(FP), R10
	MOVQ         ids_base+24(FP), SI
	MOVQ         e+48(FP), DX
	MOVQ         n+56(FP), CX
	VBROADCASTSS Entrants_IDs+0(DX), Y11
	VBROADCASTSS Entrants_IDs+4(DX), Y12
	VBROADCASTSS Entrants_IDs+8(DX), Y13
	IMULQ        $BLOCK_BYTES, R10
	LEAQ         -BLOCK_BYTES(DI)(R10*1), R10 // the last rank
	XORQ         R11, R11
	LEAQ         -1(CX), AX
	ANDQ         $-8, AX

mark:
	VMOVUPS   AT(DX), Y0
	VPMAXSD   PART(BLOCK_BYTES, DX), Y0, Y0
	VPMAXSD   PART((2*BLOCK_BYTES), DX), Y0, Y0
	VPCMPGTD  AT(R10), Y0, Y0
	VMOVMSKPS Y0, BX
	NEGL      BX                                // carries unless it is 0
	ADCQ      R11, R11
	SUBQ      $8, AX
	JGE       mark

enter:
	BSFQ    R11, AX
	JEQ     done
	LEAQ    -1(R11), BX
	ANDQ    BX, R11
	SHLQ    $3, AX
	VMOVUPS AT(DX), Y0
	VMOVUPS PART(BLOCK_BYTES, DX), Y1
	VMOVUPS PART((2*BLOCK_BYTES), DX), Y2
	VMOVAPS Y11, Y3
	VMOVAPS Y12, Y4
	VMOVAPS Y13, Y5
	MOVQ    DI, R8
	MOVQ    SI, R9

place:
	VMOVUPS AT(R8), Y6
	VMOVUPS AT(R9), Y7
	SINK(Y6, Y7, Y8, Y10, Y0, Y3)
	SINK(Y8, Y10, Y6, Y7, Y1, Y4)
	SINK(Y6, Y7, Y8, Y10, Y2, Y5)
	VMOVUPS Y8, AT(R8)
	VMOVUPS Y10, AT(R9)
	ADDQ    $BLOCK_BYTES, R8
	ADDQ    $BLOCK_BYTES, R9
	CMPQ    R8, R10
	JLS     place
	JMP     enter

done:
	VZEROUPPER
	RET

TEXT ·sinrAVX2(SB), NOSPLIT, $0-64
	MOVQ         dst+0(FP), DI
	MOVQ         mw+8(FP), SI
	MOVQ         top+16(FP), R8
	MOVQ         rest+24(FP), R9
	MOVQ         far+32(FP), R10
	MOVQ         n+40(FP), CX
	VBROADCASTSS r_Activity+48(FP), Y8
	VBROADCASTSS r_NoiseMW+52(FP), Y9
	VBROADCASTSS r_MinSignalMW+56(FP), Y10
	VBROADCASTSS r_MinSINR+60(FP), Y11
	XORQ         AX, AX

loop:
	VMOVUPS AT(SI), Y0
	VMULPS  Y8, Y0, Y1
	VMOVUPS AT(R8), Y2
	VSUBPS  Y1, Y2, Y1
	VADDPS  AT(R9), Y1, Y1
	VADDPS  AT(R10), Y1, Y1
	VADDPS  Y9, Y1, Y1
	VDIVPS  Y1, Y0, Y1
	VCMPPS  AT_MOST, Y0, Y10, Y0
	VCMPPS  AT_MOST, Y1, Y11, Y2
	VANDPS  Y0, Y1, Y1
	VANDPS  Y2, Y1, Y1
	VMOVUPS Y1, AT(DI)
	NEXT(loop)

// BX walks down a user's slots, and R12 counts the links. Counting without a branch is
// slower: the next loads then wait to learn where the stores go.
TEXT ·packAMD64(SB), NOSPLIT, $0-88
	MOVQ  l+0(FP), R14
	MOVQ  Links_Cell(R14), DI
	MOVQ  Links_MW(R14), SI
	MOVQ  Links_SINR(R14), DX
	MOVQ  cell_base+8(FP), R8
	MOVQ  cell_len+16(FP), R13
	MOVQ  mw_base+32(FP), R9
	MOVQ  sinr_base+56(FP), R10
	IMULQ $BLOCK_BYTES, R13
	XORQ  R12, R12
	XORQ  AX, AX

user:
	LEAQ (AX*4), BX

slot:
	MOVL      (R10)(BX*1), CX
	TESTL     CX, CX
	JEQ       next
	MOVL      CX, (DX)(R12*4)
	CVTTSS2SL (R8)(BX*1), CX
	MOVL      CX, (DI)(R12*4)
	MOVL      (R9)(BX*1), CX
	MOVL      CX, (SI)(R12*4)
	INCQ      R12

next:
	ADDQ $BLOCK_BYTES, BX
	CMPQ BX, R13
	JLT  slot

	MOVL R12, Links_Ends(R14)(AX*4)
	INCQ AX
	CMPQ AX, n+80(FP)
	JLT  user
	RET

TEXT ·natsAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ octaves+16(FP), DX
	MOVQ n+24(FP), CX
	BITS(0x3f800000, Y8)    // 1
	BITS(0x3f317218, Y9)    // ln 2
	XORQ AX, AX

loop:
	VMOVUPS AT(SI), Y0
	VADDPS  Y8, Y0, Y1
	VSUBPS  Y8, Y1, Y2
	VSUBPS  Y2, Y0, Y0
	VDIVPS  Y1, Y0, Y0
	VMULPS  AT(DX), Y9, Y1
	VADDPS  Y1, Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

// Nothing past the end of dst is written: its last few entries go one by one.
TEXT ·widenAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         x+24(FP), SI
	VBROADCASTSD scale+32(FP), Y8
	VBROADCASTSD least+40(FP), Y9
	MOVQ         CX, DX
	ANDQ         $-4, DX
	XORQ         AX, AX
	JMP          test

four:
	VCVTPS2PD AT(SI), Y0
	VMULPD    Y8, Y0, Y0
	VMAXPD    Y0, Y9, Y0
	VMOVUPD   Y0, (DI)(AX*8)
	ADDQ      $4, AX

test:
	CMPQ AX, DX
	JLT  four

one:
	CMPQ      AX, CX
	JGE       done
	VCVTSS2SD AT(SI), X8, X0
	VMULSD    X8, X0, X0
	VMAXSD    X0, X9, X0
	VMOVSD    X0, (DI)(AX*8)
	INCQ      AX
	JMP       one

done:
	VZEROUPPER
	RET
