/*
 * certificate.h
 *	  LPs whose optima prove that another LP has none.
 *
 * Both always have an optimum, so they go through the same reductions and
 * refinement as any LP, and nothing else needs to know of rays.  Their first
 * rows and columns are those of the given LP.
 */
#ifndef LPCQ_CERTIFICATE_H
#define LPCQ_CERTIFICATE_H

#include "model/lp.h"

extern Lp *certificate_violation_lp(const Lp *lp, int nconstraints);
extern Lp *certificate_ray_lp(const Lp *lp);

#endif
