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
INSERT INTO "studies" VALUES(1,'hidden');
CREATE TABLE study_directions (
	study_direction_id INTEGER NOT NULL, 
	direction VARCHAR(8) NOT NULL, 
	study_id INTEGER NOT NULL, 
	objective INTEGER NOT NULL, 
	PRIMARY KEY (study_direction_id), 
	UNIQUE (study_id, objective), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_directions" VALUES(1,'MAXIMIZE',1,0);
INSERT INTO "study_directions" VALUES(2,'MINIMIZE',1,1);
CREATE TABLE study_system_attributes (
	study_system_attribute_id INTEGER NOT NULL, 
	study_id INTEGER, 
	"key" VARCHAR(512), 
	value_json TEXT, 
	PRIMARY KEY (study_system_attribute_id), 
	UNIQUE (study_id, "key"), 
	FOREIGN KEY(study_id) REFERENCES studies (study_id)
);
INSERT INTO "study_system_attributes" VALUES(1,1,'study:metric_names','["distance", "wer"]');
INSERT INTO "study_system_attributes" VALUES(2,1,'artifacts:08916fe7-4eb6-4449-91fb-2f24cb1ca6ef','"{\"artifact_id\": \"08916fe7-4eb6-4449-91fb-2f24cb1ca6ef\", \"filename\": \"trial-1.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(3,1,'dashboard:2:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(4,1,'dashboard:2:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  4 to 8\n    distance             8 (8 words)\n    wer                  4.65e-02 [3.16e-02, 6.57e-02] (30/645, plain)\n\n![base matrix](/artifacts/1/08916fe7-4eb6-4449-91fb-2f24cb1ca6ef)\n\n    # z = 8 (qclattice base matrix)\n    # punctured = 0\n    2  0 3  1  0 0 -1  2 -1\n    1  3 0  1  6 1 -1 -1 -1\n    4  1 1 -1 -1 0  5 -1 -1\n    2  1 0 -1  3 4 -1  4 -1\n    7 -1 2 -1 -1 4 -1 -1  3\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(5,1,'artifacts:d0794b46-8d59-438f-85c1-6b8a61c762da','"{\"artifact_id\": \"d0794b46-8d59-438f-85c1-6b8a61c762da\", \"filename\": \"trial-0.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(6,1,'dashboard:1:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(7,1,'dashboard:1:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  4 to 8\n    distance             8 (8 words)\n    wer                  4.86e-02 [3.30e-02, 6.87e-02] (30/617, plain)\n\n![base matrix](/artifacts/1/d0794b46-8d59-438f-85c1-6b8a61c762da)\n\n    # z = 8 (qclattice base matrix)\n    # punctured = 0\n    6 -1 4  2  2  6 -1  1 -1\n    2 -1 2  5  3  6  4 -1 -1\n    0 -1 2  1 -1  1  5  1 -1\n    0  3 7 -1 -1  7  7 -1 -1\n    6 -1 3 -1 -1 -1  2 -1  7\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(8,1,'dashboard:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(9,1,'dashboard:note_str:0','"## Finalists\n\n    design          n               k   searched              distance\n    trial 1 (best)  72 (64 sent)    32  5x9, z=8, 1 hidden    8 (8 words)\n    trial 0         72 (64 sent)    32  5x9, z=8, 1 hidden    8 (8 words)\n    start           152 (128 sent)  64  8x18, z=11, 2 hidden  12 (31 words)\n\n    design          wer                                             scores\n    trial 1 (best)  4.65e-02 [3.16e-02, 6.57e-02] (30/645, plain)   confirmed\n    trial 0         4.86e-02 [3.30e-02, 6.87e-02] (30/617, plain)   confirmed\n    start           1.06e-02 [7.16e-03, 1.51e-02] (30/2831, plain)  confirmed\n\n[The verdict, the curves and the downloads](/overview)\n\n---\n"');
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
INSERT INTO "study_user_attributes" VALUES(2,1,'plan','{"name": "hidden", "settings": {"description": "", "code": {"base": null, "shape": null, "z": null, "lifting": null, "remove": [], "search": null, "table_z": null, "cells": null, "labels": null, "variable": null, "transpose": null, "punctured": null, "punctured_bits": null, "shortened_bits": null, "keep": [], "dual_diagonal": false, "prelift": 1}, "protograph": {"z": [8, 8], "n": [64, 64], "rate": [0.5, 0.5], "column_weight": [1, 5], "max_edges": null, "max_cell": 1, "max_degree_two": 0.9, "dual_diagonal": false, "screen": true, "hidden": [1, 1]}, "lattice": null, "constraints": {"girth": 6, "distance": 4, "distance_qc": null, "squared_distance": null, "stopping_distance": null, "coding_gain": null, "ace": null, "cycles": null, "trapping_sets": null, "light_words": null, "stopping_sets": null, "threshold": null, "floor": null, "floor_wer": null, "proof_seconds": 60.0}, "score": {"objectives": ["distance", "wer"], "vnr_db": null, "ebn0_db": 3.0, "target_wer": 1e-05, "errors": 20, "frames": 300000, "iterations": 100, "schedule": "flooding", "algorithm": "sum-product", "normalisation": 0.75, "offset": null, "bits": null, "step": null, "posterior_bits": null, "rescue": false, "distance_seconds": 20.0, "cycle_length": null, "spectrum_weight": 12, "trapping_size": 8, "trapping_odd": 2}, "run": {"trials": 4, "seconds": null, "budget": null, "feasible": null, "seed": 0, "sampler": "local", "compare": "5g-128-64", "finalists": 2, "confirm_errors": 30, "confirm_frames": 2000000}}, "base": null, "start": {"format": "qclattice-design", "version": 2, "z": 11, "shifts": [[2, 0, 3, 3, -1, -1, 7, -1, -1, 2, 0, 0, -1, -1, -1, -1, -1, -1], [6, -1, -1, 10, 8, 1, 0, 4, 6, 1, -1, 0, 0, -1, -1, -1, -1, -1], [10, 3, -1, 8, 5, -1, -1, -1, 10, -1, 1, -1, 0, 0, -1, -1, -1, -1], [-1, 9, 9, -1, 9, 6, 6, 1, 6, 6, 0, -1, -1, 0, -1, -1, -1, -1], [9, 1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 6, -1, -1, 0, -1, -1, -1], [2, 7, -1, -1, -1, 2, -1, 4, -1, -1, -1, 5, -1, -1, -1, 0, -1, -1], [3, -1, -1, -1, -1, 0, -1, 10, -1, 1, -1, 7, -1, -1, -1, -1, 0, -1], [-1, 4, -1, -1, -1, 4, -1, 2, -1, -1, -1, 3, -1, 0, -1, -1, -1, 0]], "punctured": [0, 1], "rate_matching": {"shortened": [64, 65, 66, 67, 68, 69, 70, 71, 72, 73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94, 95, 96, 97, 98, 99, 100, 101, 102, 103, 104, 105, 106, 107, 108, 109], "punctured": [196, 197], "repeated": []}}, "protograph": null}');
INSERT INTO "study_user_attributes" VALUES(3,1,'start, as yet unconfirmed 0c366b7ef3fa791d','{"distance": {"value": 12, "text": "12", "lower": 12, "upper": 12, "witness": [30, 41, 52, 59, 86, 89, 95, 106, 121, 134, 141, 150], "multiplicity": null}, "wer": {"value": 0.014545454545454545, "text": "1.45e-02 [8.91e-03, 2.24e-02] (20/1375, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 2968811710, "frames": 1375, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.014545454545454545, "wer_low": 0.008906777792260168, "wer_high": 0.02237525957447377, "seconds": 0.016133001999946828, "parts": [], "likelier": 0, "message_length": 64, "bit_errors": 212, "iterations": 9767, "most_iterations": 100, "ber": 0.002409090909090909, "mean_iterations": 7.103272727272727}}');
INSERT INTO "study_user_attributes" VALUES(4,1,'confirmed 0f6b9aab778471f5','{"distance": {"value": 12, "text": "12 (31 words)", "lower": 12, "upper": 12, "witness": [22, 26, 33, 44, 76, 89, 103, 114, 126, 135, 147, 150], "multiplicity": 31}, "wer": {"value": 0.010596962204168139, "text": "1.06e-02 [7.16e-03, 1.51e-02] (30/2831, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 3964924996, "frames": 2831, "errors": 30, "undetected": 0, "level_errors": [30], "wer": 0.010596962204168139, "wer_low": 0.007160828660806316, "wer_high": 0.015093516861078748, "seconds": 0.025228476999927807, "parts": [], "likelier": 0, "message_length": 64, "bit_errors": 363, "iterations": 18940, "most_iterations": 100, "ber": 0.0020034881667255386, "mean_iterations": 6.690215471564818}}');
INSERT INTO "study_user_attributes" VALUES(5,1,'confirmed e5d685e20e3d9616','{"distance": {"value": 8, "text": "8 (8 words)", "lower": 8, "upper": 8, "witness": [11, 23, 31, 32, 37, 62, 63, 67], "multiplicity": 8}, "wer": {"value": 0.04862236628849271, "text": "4.86e-02 [3.30e-02, 6.87e-02] (30/617, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 3964924996, "frames": 617, "errors": 30, "undetected": 1, "level_errors": [30], "wer": 0.04862236628849271, "wer_low": 0.03304231504826765, "wer_high": 0.06868651654970627, "seconds": 0.028667775000030815, "parts": [], "likelier": 1, "message_length": 32, "bit_errors": 160, "iterations": 5480, "most_iterations": 100, "ber": 0.008103727714748784, "mean_iterations": 8.881685575364667}}');
INSERT INTO "study_user_attributes" VALUES(6,1,'confirmed dcac9e9f56d1ebd0','{"distance": {"value": 8, "text": "8 (8 words)", "lower": 8, "upper": 8, "witness": [0, 40, 49, 53, 56, 58, 68, 71], "multiplicity": 8}, "wer": {"value": 0.046511627906976744, "text": "4.65e-02 [3.16e-02, 6.57e-02] (30/645, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 3964924996, "frames": 645, "errors": 30, "undetected": 1, "level_errors": [30], "wer": 0.046511627906976744, "wer_low": 0.03159790884347454, "wer_high": 0.065735021300916, "seconds": 0.03142367399993873, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 173, "iterations": 5702, "most_iterations": 100, "ber": 0.008381782945736434, "mean_iterations": 8.84031007751938}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_heartbeats" VALUES(1,1,'2026-12-24 11:40:20');
INSERT INTO "trial_heartbeats" VALUES(2,2,'2026-12-24 11:40:21');
INSERT INTO "trial_heartbeats" VALUES(3,3,'2026-12-24 11:40:22');
INSERT INTO "trial_heartbeats" VALUES(4,4,'2026-12-24 11:40:22');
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
INSERT INTO "trial_params" VALUES(13,4,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 8}}');
INSERT INTO "trial_params" VALUES(14,4,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 5}}');
INSERT INTO "trial_params" VALUES(15,4,'circulants',28.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 65}}');
INSERT INTO "trial_params" VALUES(16,4,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 5}}');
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
INSERT INTO "trial_user_attributes" VALUES(1,1,'worker','["host", 9845, "99272afdfa1d481988167ddea7576fd8"]');
INSERT INTO "trial_user_attributes" VALUES(2,1,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[6, -1, 4, 2, 2, 6, -1, 1, -1], [2, -1, 2, 5, 3, 6, 4, -1, -1], [0, -1, 2, 1, -1, 1, 5, 1, -1], [0, 3, 7, -1, -1, 7, 7, -1, -1], [6, -1, 3, -1, -1, -1, 2, -1, 7]], "punctured": [0], "key": "46cefcb20f0bedddf1c186e4"}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'scores','{"constraint distance": {"value": 4, "text": "4 to 8", "lower": 4, "upper": 8, "witness": [11, 23, 31, 32, 37, 62, 63, 67], "multiplicity": null}, "distance": {"value": 8, "text": "8", "lower": 8, "upper": 8, "witness": [11, 23, 31, 32, 37, 62, 63, 67], "multiplicity": null}, "wer": {"value": 0.025220680958385876, "text": "2.52e-02 [1.55e-02, 3.87e-02] (20/793, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 2968811710, "frames": 793, "errors": 20, "undetected": 1, "level_errors": [20], "wer": 0.025220680958385876, "wer_low": 0.01547196743541506, "wer_high": 0.03868351434941418, "seconds": 0.02123996700004227, "parts": [], "likelier": 1, "message_length": 32, "bit_errors": 127, "iterations": 5408, "most_iterations": 100, "ber": 0.005004728877679697, "mean_iterations": 6.819672131147541}}');
INSERT INTO "trial_user_attributes" VALUES(4,2,'worker','["host", 9845, "99272afdfa1d481988167ddea7576fd8"]');
INSERT INTO "trial_user_attributes" VALUES(5,2,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[2, 0, 3, 1, 0, 0, -1, 2, -1], [1, 3, 0, 1, 6, 1, -1, -1, -1], [4, 1, 1, -1, -1, 0, 5, -1, -1], [2, 1, 0, -1, 3, 4, -1, 4, -1], [7, -1, 2, -1, -1, 4, -1, -1, 3]], "punctured": [0], "key": "e72b363cc22d96d0c1950b2e"}');
INSERT INTO "trial_user_attributes" VALUES(6,2,'scores','{"constraint distance": {"value": 4, "text": "4 to 8", "lower": 4, "upper": 8, "witness": [0, 40, 49, 53, 56, 58, 68, 71], "multiplicity": null}, "distance": {"value": 8, "text": "8", "lower": 8, "upper": 8, "witness": [0, 40, 49, 53, 56, 58, 68, 71], "multiplicity": null}, "wer": {"value": 0.045454545454545456, "text": "4.55e-02 [2.80e-02, 6.93e-02] (20/440, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 2968811710, "frames": 440, "errors": 20, "undetected": 1, "level_errors": [20], "wer": 0.045454545454545456, "wer_low": 0.02798256857048953, "wer_high": 0.06933004126821653, "seconds": 0.022706869000103325, "parts": [], "likelier": 1, "message_length": 32, "bit_errors": 111, "iterations": 3798, "most_iterations": 100, "ber": 0.007883522727272727, "mean_iterations": 8.631818181818181}}');
INSERT INTO "trial_user_attributes" VALUES(7,3,'worker','["host", 9845, "99272afdfa1d481988167ddea7576fd8"]');
INSERT INTO "trial_user_attributes" VALUES(8,3,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[1, 5, 1, 7, 2, 0, 5, -1, -1], [5, 7, 2, -1, 5, 5, 5, -1, -1], [1, 1, 3, 6, 0, 5, -1, -1, -1], [4, 5, -1, -1, 6, 2, -1, 5, -1], [5, 4, -1, -1, -1, 6, -1, -1, 1]], "punctured": [0], "key": "1f1e11d354034e85f4985445"}');
INSERT INTO "trial_user_attributes" VALUES(9,3,'scores','{"constraint distance": {"value": 4, "text": "4 to 7", "lower": 4, "upper": 7, "witness": [0, 29, 30, 32, 57, 63, 68], "multiplicity": null}, "distance": {"value": 7, "text": "7", "lower": 7, "upper": 7, "witness": [0, 29, 30, 32, 57, 63, 68], "multiplicity": null}, "wer": {"value": 0.055710306406685235, "text": "5.57e-02 [3.44e-02, 8.47e-02] (20/359, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 2968811710, "frames": 359, "errors": 20, "undetected": 3, "level_errors": [20], "wer": 0.055710306406685235, "wer_low": 0.03435770112826822, "wer_high": 0.08473114482682924, "seconds": 0.02291847499998312, "parts": [], "likelier": 3, "message_length": 32, "bit_errors": 111, "iterations": 3297, "most_iterations": 100, "ber": 0.00966225626740947, "mean_iterations": 9.183844011142062}}');
INSERT INTO "trial_user_attributes" VALUES(10,4,'worker','["host", 9845, "99272afdfa1d481988167ddea7576fd8"]');
INSERT INTO "trial_user_attributes" VALUES(11,4,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[6, -1, 7, -1, 1, 3, -1, -1, -1], [3, 6, 2, 2, -1, 7, 7, -1, -1], [1, 1, 4, 3, -1, 3, 7, 3, -1], [5, 6, 3, 1, -1, 5, -1, 6, -1], [6, -1, 6, 3, -1, 4, -1, -1, 1]], "punctured": [0], "key": "bd58521a5e6874193993bab4"}');
INSERT INTO "trial_user_attributes" VALUES(12,4,'scores','{"constraint distance": {"value": 4, "text": "4 to 7", "lower": 4, "upper": 7, "witness": [0, 9, 11, 29, 35, 58, 59], "multiplicity": null}, "distance": {"value": 7, "text": "7", "lower": 7, "upper": 7, "witness": [0, 9, 11, 29, 35, 58, 59], "multiplicity": null}, "wer": {"value": 0.04246284501061571, "text": "4.25e-02 [2.61e-02, 6.48e-02] (20/471, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.7079457843841379, "seed": 2968811710, "frames": 471, "errors": 20, "undetected": 4, "level_errors": [20], "wer": 0.04246284501061571, "wer_low": 0.026127220921453493, "wer_high": 0.06482059325717801, "seconds": 0.02311120700005631, "parts": [], "likelier": 3, "message_length": 32, "bit_errors": 123, "iterations": 4056, "most_iterations": 100, "ber": 0.008160828025477707, "mean_iterations": 8.611464968152866}}');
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
INSERT INTO "trial_values" VALUES(1,1,0,8.0,'FINITE');
INSERT INTO "trial_values" VALUES(2,1,1,2.52206809583858763967e-02,'FINITE');
INSERT INTO "trial_values" VALUES(3,2,0,8.0,'FINITE');
INSERT INTO "trial_values" VALUES(4,2,1,4.5454545454545455807e-02,'FINITE');
INSERT INTO "trial_values" VALUES(5,3,0,7.0,'FINITE');
INSERT INTO "trial_values" VALUES(6,3,1,5.57103064066852352032e-02,'FINITE');
INSERT INTO "trial_values" VALUES(7,4,0,7.0,'FINITE');
INSERT INTO "trial_values" VALUES(8,4,1,4.24628450106157087629e-02,'FINITE');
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
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-24 11:40:20.731188','2026-12-24 11:40:21.411666');
INSERT INTO "trials" VALUES(2,1,1,'COMPLETE','2026-12-24 11:40:21.447297','2026-12-24 11:40:22.102027');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-24 11:40:22.134522','2026-12-24 11:40:22.911032');
INSERT INTO "trials" VALUES(4,3,1,'COMPLETE','2026-12-24 11:40:22.942562','2026-12-24 11:40:23.930024');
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
