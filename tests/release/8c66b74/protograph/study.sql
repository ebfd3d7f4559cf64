BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('v3.2.0.a');
CREATE TABLE studies (
	study_id INTEGER NOT NULL, 
	study_name VARCHAR(512) NOT NULL, 
	PRIMARY KEY (study_id)
);
INSERT INTO "studies" VALUES(1,'protograph');
CREATE TABLE study_directions (
	study_direction_id INTEGER NOT NULL, 
	direction VARCHAR(8) NOT NULL, 
	study_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	PRIMARY KEY (study_direction_id), 
	UNIQUE (study_id, objective), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_directions" VALUES(1,'MINIMIZE',1,0);
CREATE TABLE study_system_attributes (
	study_system_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_system_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_system_attributes" VALUES(1,1,'study:metric_names','["ebn0"]');
INSERT INTO "study_system_attributes" VALUES(2,1,'artifacts:39297d89-0fe2-4269-b070-630dccb7bfd4','"{\"artifact_id\": \"39297d89-0fe2-4269-b070-630dccb7bfd4\", \"filename\": \"trial-2.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(3,1,'dashboard:3:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(4,1,'dashboard:3:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  7\n    ebn0                 3.498 dB [3.37, 3.73] (interpolated)\n\n![base matrix](/artifacts/1/39297d89-0fe2-4269-b070-630dccb7bfd4)\n\n    # z = 8 (qclattice base matrix)\n     1  5 -1  2  7  0  6 -1  1 -1\n    -1  1  6 -1  0 -1  0  0  4 -1\n     6  1  5 -1  2  1 -1  5 -1 -1\n    -1  2  0 -1 -1  7 -1  7  2  3\n    -1 -1  2  3 -1  0 -1  5  6  2\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(5,1,'dashboard:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(6,1,'dashboard:note_str:0','"## Finalists\n\n    design          n   k   searched   ebn0                                  scores\n    trial 2 (best)  80  40  5x10, z=8  3.498 dB [3.37, 3.73] (interpolated)  confirmed\n\n---\n"');
CREATE TABLE study_user_attributes (
	study_user_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_user_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_user_attributes" VALUES(1,1,'noise_seed','0');
INSERT INTO "study_user_attributes" VALUES(2,1,'plan','{"name": "protograph", "settings": {"description": "", "code": {"base": null, "shape": null, "z": null, "lifting": null, "remove": [], "search": null, "table_z": null, "cells": null, "labels": null, "variable": null}, "protograph": {"z": [8, 10], "n": [72, 80], "rate": [0.45, 0.55], "column_weight": [2, 4], "max_edges": null, "max_cell": 1, "max_degree_two": 0.9, "dual_diagonal": false, "screen": true}, "lattice": null, "constraints": {"girth": 6, "distance": 7, "distance_qc": null, "squared_distance": null, "stopping_distance": null, "coding_gain": null, "ace": null, "cycles": null, "trapping_sets": null, "light_words": null, "stopping_sets": null, "threshold": null, "floor": null, "proof_seconds": 60.0}, "score": {"objectives": ["ebn0"], "vnr_db": null, "ebn0_db": null, "target_wer": 0.01, "errors": 20, "frames": 5000, "iterations": 100, "schedule": "flooding", "algorithm": "sum-product", "normalisation": 0.75, "distance_seconds": 20.0, "cycle_length": null, "spectrum_weight": 12, "trapping_size": 8, "trapping_odd": 2}, "run": {"trials": 4, "seconds": null, "feasible": null, "seed": 0, "sampler": "local", "compare": null, "finalists": 1, "confirm_errors": 30, "confirm_frames": 2000000}}, "base": null, "start": null}');
INSERT INTO "study_user_attributes" VALUES(3,1,'confirmed 9d4d36c3afd2d302','{"ebn0": {"value": 3.498179023872172, "text": "3.498 dB [3.37, 3.73] (interpolated)", "low": 3.369445432133908, "high": 3.728310998755152, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.501557929743732, "method": "plain", "sigma": 0.749759717901547, "seed": 3964924996, "frames": 360, "errors": 30, "undetected": 1, "level_errors": [30], "wer": 0.08333333333333333, "wer_low": 0.05692994730416047, "wer_high": 0.11682642473313788, "seconds": 0.023913178000015023, "parts": []}, {"db": 3.222212594821689, "method": "plain", "sigma": 0.6900639984158137, "seed": 3964924996, "frames": 1568, "errors": 30, "undetected": 0, "level_errors": [30], "wer": 0.01913265306122449, "wer_low": 0.012945024886592724, "wer_high": 0.027201131308967483, "seconds": 0.012302326999986235, "parts": []}, {"db": 3.5372468415514144, "method": "plain", "sigma": 0.6654840606454179, "seed": 3964924996, "frames": 3260, "errors": 30, "undetected": 0, "level_errors": [30], "wer": 0.009202453987730062, "wer_low": 0.006217225754753507, "wer_high": 0.01311120794471795, "seconds": 0.010331464999950413, "parts": []}], "level_1_points": []}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_heartbeats" VALUES(1,1,'2026-12-20 05:55:10');
INSERT INTO "trial_heartbeats" VALUES(2,2,'2026-12-20 05:55:11');
INSERT INTO "trial_heartbeats" VALUES(3,3,'2026-12-20 05:55:11');
INSERT INTO "trial_heartbeats" VALUES(4,4,'2026-12-20 05:55:11');
CREATE TABLE trial_intermediate_values (
	trial_intermediate_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	intermediate_value FLOAT, 
	intermediate_value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_intermediate_value_id), 
	UNIQUE (trial_id, step), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_params (
	param_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	param_name VARCHAR(512), 
	param_value FLOAT, 
	distribution_json TEXT, 
	PRIMARY KEY (param_id), 
	UNIQUE (trial_id, param_name), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_params" VALUES(1,1,'z',9.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(2,1,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(3,1,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(4,1,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(5,2,'z',10.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(6,2,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(7,2,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(8,2,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(9,3,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(10,3,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(11,3,'circulants',31.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(12,3,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(13,4,'z',10.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(14,4,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(15,4,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
INSERT INTO "trial_params" VALUES(16,4,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 100000}}');
CREATE TABLE trial_system_attributes (
	trial_system_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_system_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
CREATE TABLE trial_user_attributes (
	trial_user_attribute_id INTEGER NOT NULL, 
	trial_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (trial_user_attribute_id), 
	UNIQUE (trial_id, "key"), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_user_attributes" VALUES(1,1,'worker','["host", 4731]');
INSERT INTO "trial_user_attributes" VALUES(2,1,'design','{"format": "qclattice-design", "version": 1, "z": 9, "shifts": [[-1, -1, 8, 8, 5, 1, 5, 1], [-1, 7, 2, -1, 0, 8, 1, 2], [4, 0, 6, -1, 8, 5, 6, 3], [8, -1, 0, 2, 4, -1, 3, 5]], "key": "ea1ec0bc5701e66361040691"}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'stage','"distance"');
INSERT INTO "trial_user_attributes" VALUES(4,1,'reason','"distance needs weight 7, but there is a codeword of weight 6"');
INSERT INTO "trial_user_attributes" VALUES(5,1,'shortfall','-8.4');
INSERT INTO "trial_user_attributes" VALUES(6,1,'weak_columns','[1, 3, 4, 6]');
INSERT INTO "trial_user_attributes" VALUES(7,2,'worker','["host", 4731]');
INSERT INTO "trial_user_attributes" VALUES(8,2,'design','{"format": "qclattice-design", "version": 1, "z": 10, "shifts": [[-1, 8, -1, 0, 5, 3, 9, 3], [-1, -1, 9, 8, 6, 3, 4, 2], [4, 1, 8, 9, 3, 3, -1, 8], [4, -1, 6, 2, 2, 8, -1, 4]], "key": "5e6e454a4854d3ba58099c2e"}');
INSERT INTO "trial_user_attributes" VALUES(9,2,'stage','"distance"');
INSERT INTO "trial_user_attributes" VALUES(10,2,'reason','"distance needs weight 7, but there is a codeword of weight 6"');
INSERT INTO "trial_user_attributes" VALUES(11,2,'shortfall','-8.428571428571429');
INSERT INTO "trial_user_attributes" VALUES(12,2,'weak_columns','[0, 5, 6]');
INSERT INTO "trial_user_attributes" VALUES(13,3,'worker','["host", 4731]');
INSERT INTO "trial_user_attributes" VALUES(14,3,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[1, 5, -1, 2, 7, 0, 6, -1, 1, -1], [-1, 1, 6, -1, 0, -1, 0, 0, 4, -1], [6, 1, 5, -1, 2, 1, -1, 5, -1, -1], [-1, 2, 0, -1, -1, 7, -1, 7, 2, 3], [-1, -1, 2, 3, -1, 0, -1, 5, 6, 2]], "key": "9b2b3bb300abd8e79b23e30c"}');
INSERT INTO "trial_user_attributes" VALUES(15,3,'scores','{"constraint distance": {"value": 7, "text": "7", "lower": 7, "upper": 7, "witness": [2, 15, 25, 32, 38, 48, 72], "multiplicity": null}, "ebn0": {"value": 3.422902005419516, "text": "3.423 dB [3.39, 3.57] (interpolated)", "low": 3.394305910962217, "high": 3.5664930908888763, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.501557929743732, "method": "plain", "sigma": 0.749759717901547, "seed": 2968811710, "frames": 268, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.07462686567164178, "wer_low": 0.046177682767592064, "wer_high": 0.1129037183401191, "seconds": 0.01882051499998738, "parts": []}, {"db": 3.1847064825751183, "method": "plain", "sigma": 0.6930501723655945, "seed": 2968811710, "frames": 932, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.02145922746781116, "wer_low": 0.013155942901081215, "wer_high": 0.03294821384980866, "seconds": 0.01013402300000621, "parts": []}, {"db": 3.555462298863837, "method": "plain", "sigma": 0.6640899150753313, "seed": 2968811710, "frames": 3059, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.006538084341288003, "wer_low": 0.003998070667880342, "wer_high": 0.010079563815809406, "seconds": 0.007303937000017413, "parts": []}], "level_1_points": []}}');
INSERT INTO "trial_user_attributes" VALUES(16,4,'worker','["host", 4731]');
INSERT INTO "trial_user_attributes" VALUES(17,4,'design','{"format": "qclattice-design", "version": 1, "z": 10, "shifts": [[7, -1, 4, 7, 5, 7, 7, -1], [-1, 1, 4, 2, 9, 4, 3, -1], [3, 4, 6, 7, 9, -1, 4, 4], [-1, -1, 5, 5, 1, 1, 7, 1]], "key": "bf4710b0caa8c0055784d7e6"}');
INSERT INTO "trial_user_attributes" VALUES(18,4,'scores','{"constraint distance": {"value": 8, "text": "8", "lower": 8, "upper": 8, "witness": [11, 18, 31, 51, 53, 63, 71, 73], "multiplicity": null}, "ebn0": {"value": 3.4745432722046132, "text": "3.475 dB [3.25, 4.24] (extrapolated)", "low": 3.249503936299707, "high": 4.242219840880768, "method": "extrapolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.5284656186204146, "method": "plain", "sigma": 0.7474406595550028, "seed": 2968811710, "frames": 245, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.08163265306122448, "wer_low": 0.05057566040511785, "wer_high": 0.12326013228404131, "seconds": 0.016898820999983855, "parts": []}, {"db": 3.2421120107834565, "method": "plain", "sigma": 0.688484867983554, "seed": 2968811710, "frames": 1194, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.01675041876046901, "wer_low": 0.010260838983629193, "wer_high": 0.025751600195802422, "seconds": 0.007718721999992795, "parts": []}], "level_1_points": []}}');
CREATE TABLE trial_values (
	trial_value_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	value FLOAT, 
	value_type VARCHAR(7) NOT NULL, 
	PRIMARY KEY (trial_value_id), 
	UNIQUE (trial_id, objective), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_values" VALUES(1,3,0,3.42290200541951605828e+00,'FINITE');
INSERT INTO "trial_values" VALUES(2,4,0,3.47454327220461323122e+00,'FINITE');
CREATE TABLE trials (
	trial_id INTEGER NOT NULL, 
	number INTEGER, 
	study_id INTEGER, 
	state VARCHAR(8) NOT NULL, 
	datetime_start DATETIME, 
	datetime_complete DATETIME, 
	PRIMARY KEY (trial_id), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "trials" VALUES(1,0,1,'PRUNED','2026-12-20 05:55:10.836389','2026-12-20 05:55:11.107140');
INSERT INTO "trials" VALUES(2,1,1,'PRUNED','2026-12-20 05:55:11.121366','2026-12-20 05:55:11.300652');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-20 05:55:11.318743','2026-12-20 05:55:11.567172');
INSERT INTO "trials" VALUES(4,3,1,'COMPLETE','2026-12-20 05:55:11.583745','2026-12-20 05:55:11.795422');
CREATE TABLE version_info (
	version_info_id INTEGER NOT NULL, 
	schema_version INTEGER, 
	library_version VARCHAR(256), 
	PRIMARY KEY (version_info_id), 
	CHECK (version_info_id=1)
);
INSERT INTO "version_info" VALUES(1,12,'5.1.0');
CREATE UNIQUE INDEX ix_studies_study_name ON studies (study_name);
CREATE INDEX ix_trials_study_id ON trials (study_id);
COMMIT;
