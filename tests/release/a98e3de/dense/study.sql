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
INSERT INTO "studies" VALUES(1,'dense');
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
INSERT INTO "study_system_attributes" VALUES(1,1,'study:metric_names','["vnr"]');
INSERT INTO "study_system_attributes" VALUES(2,1,'artifacts:a87f7a66-bbb8-4ab0-aa21-a7ede3eead9a','"{\"artifact_id\": \"a87f7a66-bbb8-4ab0-aa21-a7ede3eead9a\", \"filename\": \"trial-2.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(3,1,'dashboard:3:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(4,1,'dashboard:3:note_str:0','"## Finalist, confirmed on fresh noise\n\n    vnr        2.543 dB [2.40, 2.66] (interpolated)\n    groups     dense:3\n    staircase  false\n\n![base matrix](/artifacts/1/a87f7a66-bbb8-4ab0-aa21-a7ede3eead9a)\n\n    # z = 8 (qclattice base matrix)\n    # punctured = 0\n    3  3  5  4  2 4 6 -1 -1\n    1  0  5 -1  5 5 2 -1 -1\n    4  1 -1  1  1 4 0 -1 -1\n    1 -1 -1 -1 -1 3 3  5 -1\n    0  3 -1 -1 -1 5 0 -1  1\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(5,1,'dashboard:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(6,1,'dashboard:note_str:0','"## Finalists\n\n    design          n   k       searched\n    trial 2 (best)  64  32, 61  5x9, z=8, 1 hidden, dense:3\n\n    design          vnr                                   scores\n    trial 2 (best)  2.543 dB [2.40, 2.66] (interpolated)  confirmed\n\n[The verdict, the curves and the downloads](/overview)\n\n---\n"');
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
INSERT INTO "study_user_attributes" VALUES(2,1,'plan','{"name": "dense", "settings": {"description": "", "code": {"base": null, "shape": null, "z": null, "lifting": null, "remove": [], "search": null, "table_z": null, "cells": null, "labels": null, "variable": null, "transpose": null, "punctured": null, "punctured_bits": null, "shortened_bits": null, "keep": [], "dual_diagonal": false, "prelift": 1}, "protograph": {"z": [8, 8], "n": [64, 64], "rate": [0.5, 0.5], "column_weight": [1, 5], "max_edges": null, "max_cell": 1, "max_degree_two": 0.9, "dual_diagonal": false, "screen": true, "hidden": [1, 1]}, "lattice": {"groups": "dense", "staircase": false, "group_count": [1, 2], "group_size": [1, 256], "max_removed": 1, "dense_checks": null}, "constraints": {"girth": 6, "distance": null, "distance_qc": null, "squared_distance": null, "stopping_distance": null, "coding_gain": null, "ace": null, "cycles": null, "trapping_sets": null, "light_words": null, "stopping_sets": null, "threshold": null, "floor": null, "floor_wer": null, "proof_seconds": 60.0}, "score": {"objectives": ["vnr"], "vnr_db": null, "ebn0_db": null, "target_wer": 0.01, "errors": 20, "frames": 5000, "iterations": 100, "schedule": "flooding", "algorithm": "sum-product", "normalisation": 0.75, "offset": null, "bits": null, "step": null, "posterior_bits": null, "rescue": false, "distance_seconds": 20.0, "cycle_length": null, "spectrum_weight": 12, "trapping_size": 8, "trapping_odd": 2}, "run": {"trials": 3, "seconds": null, "budget": null, "feasible": null, "seed": 0, "sampler": "local", "compare": null, "finalists": 1, "confirm_errors": 30, "confirm_frames": 2000000}}, "base": null, "start": null, "protograph": null}');
INSERT INTO "study_user_attributes" VALUES(3,1,'confirmed 2948140d7896a5fa','{"vnr": {"value": 2.543099932108225, "text": "2.543 dB [2.40, 2.66] (interpolated)", "low": 2.398103247424898, "high": 2.659229229655619, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.2184865541210614, "method": "plain", "sigma": 0.2738194388103816, "seed": 3964924996, "frames": 1205, "errors": 30, "undetected": 4, "level_errors": [26, 4, 0], "wer": 0.024896265560165973, "wer_low": 0.016859006178602035, "wer_high": 0.03535135256202644, "seconds": 0.031085309999866695, "parts": [], "likelier": 4, "message_length": null, "bit_errors": null, "iterations": 7162, "most_iterations": 100, "ber": null, "mean_iterations": 5.943568464730291}, {"db": 2.5809978984256925, "method": "plain", "sigma": 0.2626265985199409, "seed": 3964924996, "frames": 2990, "errors": 30, "undetected": 6, "level_errors": [25, 5, 0], "wer": 0.010033444816053512, "wer_low": 0.006779474394764194, "wer_high": 0.014292613956138059, "seconds": 0.017744904999972277, "parts": [], "likelier": 6, "message_length": null, "bit_errors": null, "iterations": 12024, "most_iterations": 100, "ber": null, "mean_iterations": 4.021404682274247}, {"db": 2.7056114520862047, "method": "plain", "sigma": 0.25888568155302316, "seed": 3964924996, "frames": 4954, "errors": 30, "undetected": 7, "level_errors": [25, 5, 0], "wer": 0.006055712555510699, "wer_low": 0.004089383675738599, "wer_high": 0.008633708116305903, "seconds": 0.016205338000077063, "parts": [], "likelier": 6, "message_length": null, "bit_errors": null, "iterations": 17436, "most_iterations": 100, "ber": null, "mean_iterations": 3.519580137262818}], "level_1_points": []}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_heartbeats" VALUES(1,1,'2026-12-24 11:40:34');
INSERT INTO "trial_heartbeats" VALUES(2,2,'2026-12-24 11:40:35');
INSERT INTO "trial_heartbeats" VALUES(3,3,'2026-12-24 11:40:36');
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
INSERT INTO "trial_params" VALUES(1,1,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 8}}');
INSERT INTO "trial_params" VALUES(2,1,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 5}}');
INSERT INTO "trial_params" VALUES(3,1,'circulants',27.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 65}}');
INSERT INTO "trial_params" VALUES(4,1,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 5}}');
INSERT INTO "trial_params" VALUES(5,2,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 8}}');
INSERT INTO "trial_params" VALUES(6,2,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 5}}');
INSERT INTO "trial_params" VALUES(7,2,'circulants',28.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 65}}');
INSERT INTO "trial_params" VALUES(8,2,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 5}}');
INSERT INTO "trial_params" VALUES(9,3,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 8}}');
INSERT INTO "trial_params" VALUES(10,3,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 5}}');
INSERT INTO "trial_params" VALUES(11,3,'circulants',28.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 65}}');
INSERT INTO "trial_params" VALUES(12,3,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 5}}');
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
INSERT INTO "trial_user_attributes" VALUES(1,1,'worker','["host", 9845, "1ae41a437bc344ce96f9934784a1b268"]');
INSERT INTO "trial_user_attributes" VALUES(2,1,'design','{"format": "qclattice-design", "version": 3, "z": 8, "shifts": [[1, -1, 3, 7, 1, 2, -1, 4, -1], [5, -1, 3, 2, 2, -1, 6, 3, -1], [3, -1, 4, 4, -1, 6, 6, 2, -1], [2, 3, 7, -1, -1, 4, 6, -1, -1], [7, -1, 6, -1, -1, -1, 7, -1, 7]], "punctured": [0], "lattice": {"groups": [], "staircase": false, "dense": 3}, "key": "09c6e1e944177da3ef29cd8c"}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'scores','{"vnr": {"value": 2.5191286068007166, "text": "2.519 dB [2.38, 2.63] (interpolated)", "low": 2.3824823105282005, "high": 2.634967993290707, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.224512831194132, "method": "plain", "sigma": 0.2736295285555978, "seed": 2968811710, "frames": 648, "errors": 20, "undetected": 1, "level_errors": [20], "wer": 0.030864197530864196, "wer_low": 0.01895248906902338, "wer_high": 0.04726609118441212, "seconds": 0.021245918999966307, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 83, "iterations": 4670, "most_iterations": 100, "ber": 0.004002700617283951, "mean_iterations": 7.20679012345679}, {"db": 2.6564446286807315, "method": "plain", "sigma": 0.26035526964643163, "seed": 2968811710, "frames": 3972, "errors": 20, "undetected": 1, "level_errors": [20], "wer": 0.005035246727089627, "wer_low": 0.003078290814438664, "wer_high": 0.007765868477699993, "seconds": 0.01250454700004866, "parts": [], "likelier": 1, "message_length": 32, "bit_errors": 95, "iterations": 14322, "most_iterations": 100, "ber": 0.0007474194360523666, "mean_iterations": 3.605740181268882}], "level_1_points": []}}');
INSERT INTO "trial_user_attributes" VALUES(4,2,'worker','["host", 9845, "1ae41a437bc344ce96f9934784a1b268"]');
INSERT INTO "trial_user_attributes" VALUES(5,2,'design','{"format": "qclattice-design", "version": 3, "z": 8, "shifts": [[2, 1, 0, 1, 3, 5, -1, -1, -1], [7, 4, -1, 0, 4, 3, -1, 6, -1], [0, -1, -1, 0, 0, 0, 5, -1, -1], [4, 5, 6, 0, 6, 2, -1, 2, -1], [1, -1, -1, 3, -1, 0, -1, -1, 3]], "punctured": [0], "lattice": {"groups": [], "staircase": false, "dense": 3}, "key": "68d25e87363194596c0dbce0"}');
INSERT INTO "trial_user_attributes" VALUES(6,2,'scores','{"vnr": {"value": 2.5260880794493032, "text": "2.526 dB [2.38, 2.65] (interpolated)", "low": 2.377108351664568, "high": 2.653848641327706, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.224512831194132, "method": "plain", "sigma": 0.2736295285555978, "seed": 2968811710, "frames": 706, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.028328611898016998, "wer_low": 0.017387876428567678, "wer_high": 0.043413338746045436, "seconds": 0.011305278999998336, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 116, "iterations": 4806, "most_iterations": 100, "ber": 0.005134560906515581, "mean_iterations": 6.807365439093484}, {"db": 2.6564446286807315, "method": "plain", "sigma": 0.26035526964643163, "seed": 2968811710, "frames": 3617, "errors": 20, "undetected": 4, "level_errors": [20], "wer": 0.00552944429084877, "wer_low": 0.003380701973010871, "wer_high": 0.008526920644076182, "seconds": 0.012530455999922196, "parts": [], "likelier": 2, "message_length": 32, "bit_errors": 112, "iterations": 13132, "most_iterations": 100, "ber": 0.0009676527508985347, "mean_iterations": 3.6306331213713023}], "level_1_points": []}}');
INSERT INTO "trial_user_attributes" VALUES(7,3,'worker','["host", 9845, "1ae41a437bc344ce96f9934784a1b268"]');
INSERT INTO "trial_user_attributes" VALUES(8,3,'design','{"format": "qclattice-design", "version": 3, "z": 8, "shifts": [[3, 3, 5, 4, 2, 4, 6, -1, -1], [1, 0, 5, -1, 5, 5, 2, -1, -1], [4, 1, -1, 1, 1, 4, 0, -1, -1], [1, -1, -1, -1, -1, 3, 3, 5, -1], [0, 3, -1, -1, -1, 5, 0, -1, 1]], "punctured": [0], "lattice": {"groups": [], "staircase": false, "dense": 3}, "key": "46bd54aae1b7e8d606fda060"}');
INSERT INTO "trial_user_attributes" VALUES(9,3,'scores','{"vnr": {"value": 2.4785308349107535, "text": "2.479 dB [2.34, 2.60] (interpolated)", "low": 2.3397975237381, "high": 2.6002513298421674, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.224512831194132, "method": "plain", "sigma": 0.2736295285555978, "seed": 2968811710, "frames": 778, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.02570694087403599, "wer_low": 0.015771590186567017, "wer_high": 0.039424070420463676, "seconds": 0.010959991999925478, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 104, "iterations": 5168, "most_iterations": 100, "ber": 0.004177377892030848, "mean_iterations": 6.6426735218509}, {"db": 2.6564446286807315, "method": "plain", "sigma": 0.26035526964643163, "seed": 2968811710, "frames": 4752, "errors": 20, "undetected": 2, "level_errors": [20], "wer": 0.004208754208754209, "wer_low": 0.0025726542252741845, "wer_high": 0.006492630950663021, "seconds": 0.007449988999951529, "parts": [], "likelier": 1, "message_length": 32, "bit_errors": 85, "iterations": 17044, "most_iterations": 100, "ber": 0.0005589751683501683, "mean_iterations": 3.5867003367003365}], "level_1_points": []}}');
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
INSERT INTO "trial_values" VALUES(1,1,0,2.51912860680071659658e+00,'FINITE');
INSERT INTO "trial_values" VALUES(2,2,0,2.52608807944930324751e+00,'FINITE');
INSERT INTO "trial_values" VALUES(3,3,0,2.47853083491075354416e+00,'FINITE');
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
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-24 11:40:34.780655','2026-12-24 11:40:35.470766');
INSERT INTO "trials" VALUES(2,1,1,'COMPLETE','2026-12-24 11:40:35.503753','2026-12-24 11:40:36.042065');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-24 11:40:36.140418','2026-12-24 11:40:36.985188');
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
