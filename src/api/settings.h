/*
 * settings.h
 *	  The lpcq.* settings.
 */
#ifndef LPCQ_SETTINGS_H
#define LPCQ_SETTINGS_H

typedef struct Settings
{
	int method;		  /* a Method */
	int time_limit;	  /* ms; 0 for none */
	int memory_limit; /* kB */
	double mip_gap;
	int progress; /* ms; 0 for no reports */
} Settings;

extern Settings settings_get(void);

#endif
