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
INSERT INTO "studies" VALUES(1,'shifts');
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
INSERT INTO "study_system_attributes" VALUES(2,1,'artifacts:6f5e7bc0-f4cf-4148-94b1-05d324996562','"{\"artifact_id\": \"6f5e7bc0-f4cf-4148-94b1-05d324996562\", \"filename\": \"trial-0.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(3,1,'dashboard:1:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(4,1,'dashboard:1:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  10 to 14\n    distance             12 (51 words)\n    wer                  1.12e-01 [8.46e-02, 1.45e-01] (50/445, plain)\n    groups               0\n    staircase            true\n\n![base matrix](/artifacts/1/6f5e7bc0-f4cf-4148-94b1-05d324996562)\n\n    # z = 17 (qclattice base matrix)\n    6 14 1 13  4\n    4 16 5 12 16\n    5  6 3 14 12\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(5,1,'artifacts:f8b77005-f7f9-4d4a-9d06-f0be44c52ecb','"{\"artifact_id\": \"f8b77005-f7f9-4d4a-9d06-f0be44c52ecb\", \"filename\": \"trial-2.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(6,1,'dashboard:3:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(7,1,'dashboard:3:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  10 to 12\n    distance             12 (102 words)\n    wer                  1.35e-01 [1.02e-01, 1.74e-01] (50/370, plain)\n    groups               0\n    staircase            true\n\n![base matrix](/artifacts/1/f8b77005-f7f9-4d4a-9d06-f0be44c52ecb)\n\n    # z = 17 (qclattice base matrix)\n    12 16 11 16 13\n    11  0  2 13  6\n    12 12  4  6 10\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(8,1,'dashboard:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(9,1,'dashboard:note_str:0','"## Finalists\n\n    design          n    k        searched   distance\n    trial 0 (best)  85   32, 64   15 shifts  12 (51 words)\n    trial 2         85   32, 64   15 shifts  12 (102 words)\n    start           170  68, 132             16 (136 words)\n\n    design          wer                                             scores\n    trial 0 (best)  1.12e-01 [8.46e-02, 1.45e-01] (50/445, plain)   confirmed\n    trial 2         1.35e-01 [1.02e-01, 1.74e-01] (50/370, plain)   confirmed\n    start           1.76e-02 [1.31e-02, 2.31e-02] (50/2848, plain)  confirmed\n\n[The verdict, the curves and the downloads](/overview)\n\n---\n"');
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
INSERT INTO "study_user_attributes" VALUES(2,1,'plan','{"name": "shifts", "settings": {"description": "", "code": {"base": null, "shape": [3, 5], "z": 17, "lifting": null, "remove": [], "search": null, "table_z": null, "cells": null, "labels": null, "variable": null, "transpose": null, "punctured": null, "punctured_bits": null, "shortened_bits": null, "keep": [], "dual_diagonal": false, "prelift": 1}, "protograph": null, "lattice": {"groups": [[0]], "staircase": true, "group_count": [1, 2], "group_size": [1, 256], "max_removed": 1, "dense_checks": null}, "constraints": {"girth": 6, "distance": 10, "distance_qc": null, "squared_distance": null, "stopping_distance": null, "coding_gain": null, "ace": null, "cycles": null, "trapping_sets": null, "light_words": null, "stopping_sets": null, "threshold": null, "floor": null, "floor_wer": null, "proof_seconds": 60.0}, "score": {"objectives": ["distance", "wer"], "vnr_db": 3.0, "ebn0_db": null, "target_wer": 1e-05, "errors": 20, "frames": 300000, "iterations": 100, "schedule": "flooding", "algorithm": "sum-product", "normalisation": 0.75, "offset": null, "bits": null, "step": null, "posterior_bits": null, "rescue": false, "distance_seconds": 20.0, "cycle_length": null, "spectrum_weight": 12, "trapping_size": 8, "trapping_odd": 2}, "run": {"trials": 5, "seconds": null, "budget": null, "feasible": null, "seed": 0, "sampler": "local", "compare": "chen2018-170", "finalists": 2, "confirm_errors": 50, "confirm_frames": 2000000}}, "base": null, "start": {"format": "qclattice-design", "version": 1, "z": 34, "shifts": [[7, 13, 19, 22, 31], [1, 11, 3, 2, 19], [31, 25, 18, 3, 26]], "lattice": {"groups": [[[0]]], "staircase": true}}, "protograph": null}');
INSERT INTO "study_user_attributes" VALUES(3,1,'start, as yet unconfirmed c6e8091abcad47fe','{"distance": {"value": 16, "text": "16", "lower": 16, "upper": 16, "witness": [10, 39, 49, 56, 59, 66, 76, 86, 99, 109, 113, 136, 142, 159, 166, 169], "multiplicity": null}, "wer": {"value": 0.017258140856562413, "text": "1.73e-02 [1.06e-02, 2.65e-02] (20/1159, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.30315859114521465, "seed": 2968811710, "frames": 1159, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.017258140856562413, "wer_low": 0.010572645906066878, "wer_high": 0.026528308137599137, "seconds": 0.06088592899993728, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.30315859114521465, "seed": 2968811710, "frames": 1159, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.01725625539257981, "wer_low": 0.010571616242465273, "wer_high": 0.026525582039665666, "seconds": 0.024554301999955896, "parts": [], "likelier": 0, "message_length": 68, "bit_errors": 156, "iterations": 8029, "most_iterations": 100, "ber": 0.0019793940009135663, "mean_iterations": 6.927523727351165}, {"db": 3.0, "method": "importance", "sigma": 0.15157929557260733, "seed": 2968811710, "frames": 512, "errors": 215, "undetected": 215, "level_errors": [215], "wer": 1.9114487712789796e-06, "wer_low": 1.0335425392275433e-06, "wer_high": 2.793257071108158e-06, "seconds": 0.03633162699998138, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 8029, "most_iterations": 100, "ber": null, "mean_iterations": 6.927523727351165}}');
INSERT INTO "study_user_attributes" VALUES(4,1,'confirmed 8705ff88cd1dc683','{"distance": {"value": 16, "text": "16 (136 words)", "lower": 16, "upper": 16, "witness": [0, 2, 6, 29, 35, 52, 62, 64, 70, 95, 105, 123, 132, 138, 160, 162], "multiplicity": 136}, "wer": {"value": 0.0175561797752809, "text": "1.76e-02 [1.31e-02, 2.31e-02] (50/2848, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.30315859114521465, "seed": 3964924996, "frames": 2848, "errors": 50, "undetected": 0, "level_errors": [50, 0, 0], "wer": 0.0175561797752809, "wer_low": 0.01305789600622707, "wer_high": 0.023080795544694666, "seconds": 0.06233875399993849, "parts": [], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 19514, "most_iterations": 100, "ber": null, "mean_iterations": 6.85182584269663}}');
INSERT INTO "study_user_attributes" VALUES(5,1,'confirmed 3e7a5ea5ce6beb8b','{"distance": {"value": 12, "text": "12 (51 words)", "lower": 12, "upper": 12, "witness": [0, 1, 7, 18, 23, 25, 59, 65, 66, 74, 76, 81], "multiplicity": 51}, "wer": {"value": 0.11235955056179775, "text": "1.12e-01 [8.46e-02, 1.45e-01] (50/445, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 3964924996, "frames": 445, "errors": 50, "undetected": 0, "level_errors": [50, 0, 0], "wer": 0.11235955056179775, "wer_low": 0.08455439436726747, "wer_high": 0.14543998977493153, "seconds": 0.0931937889999972, "parts": [], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 7257, "most_iterations": 100, "ber": null, "mean_iterations": 16.307865168539326}}');
INSERT INTO "study_user_attributes" VALUES(6,1,'confirmed 0aa98cb4418b8c34','{"distance": {"value": 12, "text": "12 (102 words)", "lower": 12, "upper": 12, "witness": [0, 1, 7, 8, 23, 34, 35, 49, 50, 54, 62, 63], "multiplicity": 102}, "wer": {"value": 0.13513513513513514, "text": "1.35e-01 [1.02e-01, 1.74e-01] (50/370, plain)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 3964924996, "frames": 370, "errors": 50, "undetected": 0, "level_errors": [50, 0, 0], "wer": 0.13513513513513514, "wer_low": 0.10199053395004073, "wer_high": 0.17425120002745104, "seconds": 0.0908640430000105, "parts": [], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 6727, "most_iterations": 100, "ber": null, "mean_iterations": 18.181081081081082}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_heartbeats" VALUES(1,1,'2026-12-24 11:40:11');
INSERT INTO "trial_heartbeats" VALUES(2,2,'2026-12-24 11:40:11');
INSERT INTO "trial_heartbeats" VALUES(3,3,'2026-12-24 11:40:12');
INSERT INTO "trial_heartbeats" VALUES(4,4,'2026-12-24 11:40:13');
INSERT INTO "trial_heartbeats" VALUES(5,5,'2026-12-24 11:40:13');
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
INSERT INTO "trial_params" VALUES(1,1,'shift_0_0',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(2,1,'shift_0_1',14.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(3,1,'shift_0_2',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(4,1,'shift_0_3',13.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(5,1,'shift_0_4',4.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(6,1,'shift_1_0',4.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(7,1,'shift_1_1',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(8,1,'shift_1_2',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(9,1,'shift_1_3',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(10,1,'shift_1_4',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(11,1,'shift_2_0',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(12,1,'shift_2_1',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(13,1,'shift_2_2',3.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(14,1,'shift_2_3',14.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(15,1,'shift_2_4',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(16,2,'shift_0_0',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(17,2,'shift_0_1',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(18,2,'shift_0_2',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(19,2,'shift_0_3',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(20,2,'shift_0_4',14.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(21,2,'shift_1_0',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(22,2,'shift_1_1',3.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(23,2,'shift_1_2',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(24,2,'shift_1_3',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(25,2,'shift_1_4',13.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(26,2,'shift_2_0',15.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(27,2,'shift_2_1',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(28,2,'shift_2_2',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(29,2,'shift_2_3',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(30,2,'shift_2_4',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(31,3,'shift_0_0',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(32,3,'shift_0_1',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(33,3,'shift_0_2',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(34,3,'shift_0_3',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(35,3,'shift_0_4',13.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(36,3,'shift_1_0',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(37,3,'shift_1_1',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(38,3,'shift_1_2',2.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(39,3,'shift_1_3',13.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(40,3,'shift_1_4',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(41,3,'shift_2_0',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(42,3,'shift_2_1',12.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(43,3,'shift_2_2',4.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(44,3,'shift_2_3',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(45,3,'shift_2_4',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(46,4,'shift_0_0',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(47,4,'shift_0_1',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(48,4,'shift_0_2',15.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(49,4,'shift_0_3',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(50,4,'shift_0_4',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(51,4,'shift_1_0',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(52,4,'shift_1_1',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(53,4,'shift_1_2',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(54,4,'shift_1_3',8.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(55,4,'shift_1_4',9.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(56,4,'shift_2_0',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(57,4,'shift_2_1',4.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(58,4,'shift_2_2',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(59,4,'shift_2_3',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(60,4,'shift_2_4',13.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(61,5,'shift_0_0',5.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(62,5,'shift_0_1',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(63,5,'shift_0_2',7.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(64,5,'shift_0_3',16.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(65,5,'shift_0_4',10.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(66,5,'shift_1_0',7.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(67,5,'shift_1_1',9.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(68,5,'shift_1_2',3.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(69,5,'shift_1_3',11.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(70,5,'shift_1_4',0.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(71,5,'shift_2_0',9.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(72,5,'shift_2_1',2.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(73,5,'shift_2_2',6.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(74,5,'shift_2_3',1.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
INSERT INTO "trial_params" VALUES(75,5,'shift_2_4',4.0,'{"name": "CategoricalDistribution", "attributes": {"choices": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]}}');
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
INSERT INTO "trial_user_attributes" VALUES(1,1,'worker','["host", 9845, "d9bd1a8975614f5d97754a36614ef1d4"]');
INSERT INTO "trial_user_attributes" VALUES(2,1,'design','{"format": "qclattice-design", "version": 1, "z": 17, "shifts": [[6, 14, 1, 13, 4], [4, 16, 5, 12, 16], [5, 6, 3, 14, 12]], "lattice": {"groups": [[[0]]], "staircase": true}, "key": "695ecef38933dc6fc2f58827"}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'scores','{"constraint distance": {"value": 10, "text": "10 to 14", "lower": 10, "upper": 14, "witness": [4, 5, 7, 13, 25, 30, 31, 33, 36, 37, 58, 64, 70, 79], "multiplicity": null}, "distance": {"value": 12, "text": "12", "lower": 12, "upper": 12, "witness": [2, 13, 21, 31, 33, 34, 46, 48, 58, 63, 72, 74], "multiplicity": null}, "wer": {"value": 0.08733802730977823, "text": "8.73e-02 [5.42e-02, 1.32e-01] (20/229, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 229, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.08733802730977823, "wer_low": 0.054165343357211536, "wer_high": 0.13166315723245292, "seconds": 0.06925938999995651, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 229, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.08733624454148471, "wer_low": 0.054164423236502446, "wer_high": 0.13166060647090333, "seconds": 0.047128622000059295, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 82, "iterations": 2958, "most_iterations": 100, "ber": 0.01118995633187773, "mean_iterations": 12.91703056768559}, {"db": 3.0, "method": "importance", "sigma": 0.1566051363190716, "seed": 2968811710, "frames": 512, "errors": 209, "undetected": 209, "level_errors": [209], "wer": 1.9388456278973086e-06, "wer_low": 9.582900226280203e-07, "wer_high": 2.9229943038927143e-06, "seconds": 0.022130767999897216, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 2958, "most_iterations": 100, "ber": null, "mean_iterations": 12.91703056768559}}');
INSERT INTO "trial_user_attributes" VALUES(4,2,'worker','["host", 9845, "d9bd1a8975614f5d97754a36614ef1d4"]');
INSERT INTO "trial_user_attributes" VALUES(5,2,'design','{"format": "qclattice-design", "version": 1, "z": 17, "shifts": [[16, 11, 6, 6, 14], [0, 3, 10, 12, 13], [15, 11, 12, 16, 10]], "lattice": {"groups": [[[0]]], "staircase": true}, "key": "6b6003e2c78f0d073a797acc"}');
INSERT INTO "trial_user_attributes" VALUES(6,2,'scores','{"constraint distance": {"value": 10, "text": "10 to 14", "lower": 10, "upper": 14, "witness": [3, 5, 27, 29, 34, 36, 39, 49, 51, 53, 58, 66, 69, 71], "multiplicity": null}, "distance": {"value": 12, "text": "12", "lower": 12, "upper": 12, "witness": [1, 5, 15, 17, 21, 42, 49, 56, 60, 67, 68, 74], "multiplicity": null}, "wer": {"value": 0.1162811142043958, "text": "1.16e-01 [7.25e-02, 1.74e-01] (20/172, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 172, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.1162811142043958, "wer_low": 0.07249298362384744, "wer_high": 0.173861974849365, "seconds": 0.09528231700005563, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 172, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.11627906976744186, "wer_low": 0.07249175046023955, "wer_high": 0.1738592480943073, "seconds": 0.05810394300010557, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 84, "iterations": 2707, "most_iterations": 100, "ber": 0.015261627906976744, "mean_iterations": 15.738372093023257}, {"db": 3.0, "method": "importance", "sigma": 0.1566051363190716, "seed": 2968811710, "frames": 512, "errors": 203, "undetected": 200, "level_errors": [203], "wer": 2.298919319189595e-06, "wer_low": 1.315022113688651e-06, "wer_high": 3.2860713341973622e-06, "seconds": 0.037178373999950054, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 2707, "most_iterations": 100, "ber": null, "mean_iterations": 15.738372093023257}}');
INSERT INTO "trial_user_attributes" VALUES(7,3,'worker','["host", 9845, "d9bd1a8975614f5d97754a36614ef1d4"]');
INSERT INTO "trial_user_attributes" VALUES(8,3,'design','{"format": "qclattice-design", "version": 1, "z": 17, "shifts": [[12, 16, 11, 16, 13], [11, 0, 2, 13, 6], [12, 12, 4, 6, 10]], "lattice": {"groups": [[[0]]], "staircase": true}, "key": "ffd76b8fa3c68279060dbadb"}');
INSERT INTO "trial_user_attributes" VALUES(9,3,'scores','{"constraint distance": {"value": 10, "text": "10 to 12", "lower": 10, "upper": 12, "witness": [0, 5, 7, 15, 21, 22, 34, 47, 52, 53, 60, 62], "multiplicity": null}, "distance": {"value": 12, "text": "12", "lower": 12, "upper": 12, "witness": [0, 15, 18, 21, 25, 28, 32, 37, 44, 47, 53, 62], "multiplicity": null}, "wer": {"value": 0.10869727334423651, "text": "1.09e-01 [6.77e-02, 1.63e-01] (20/184, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 184, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.10869727334423651, "wer_low": 0.06767160612062947, "wer_high": 0.16287443867827484, "seconds": 0.11726794199989854, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 184, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.10869565217391304, "wer_low": 0.06767076136358333, "wer_high": 0.16287214965596922, "seconds": 0.07888918699995884, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 96, "iterations": 2806, "most_iterations": 100, "ber": 0.016304347826086956, "mean_iterations": 15.25}, {"db": 3.0, "method": "importance", "sigma": 0.1566051363190716, "seed": 2968811710, "frames": 512, "errors": 206, "undetected": 204, "level_errors": [206], "wer": 1.8043515171862626e-06, "wer_low": 8.915490837305281e-07, "wer_high": 2.7198535122478663e-06, "seconds": 0.0383787549999397, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 2806, "most_iterations": 100, "ber": null, "mean_iterations": 15.25}}');
INSERT INTO "trial_user_attributes" VALUES(10,4,'worker','["host", 9845, "d9bd1a8975614f5d97754a36614ef1d4"]');
INSERT INTO "trial_user_attributes" VALUES(11,4,'design','{"format": "qclattice-design", "version": 1, "z": 17, "shifts": [[5, 10, 15, 5, 5], [16, 10, 16, 8, 9], [11, 4, 16, 5, 13]], "lattice": {"groups": [[[0]]], "staircase": true}, "key": "adfe72b70899282ce31c1bd6"}');
INSERT INTO "trial_user_attributes" VALUES(12,4,'scores','{"constraint distance": {"value": 10, "text": "10 to 14", "lower": 10, "upper": 14, "witness": [11, 14, 21, 25, 38, 40, 41, 45, 51, 64, 68, 69, 71, 84], "multiplicity": null}, "distance": {"value": 10, "text": "10", "lower": 10, "upper": 10, "witness": [14, 18, 28, 32, 40, 57, 67, 78, 82, 84], "multiplicity": null}, "wer": {"value": 0.10309493808432213, "text": "1.03e-01 [6.41e-02, 1.55e-01] (20/194, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 194, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.10309493808432213, "wer_low": 0.06411875987415712, "wer_high": 0.15472577578641808, "seconds": 0.1312167189998945, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 194, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.10309278350515463, "wer_low": 0.06411757501040094, "wer_high": 0.15472278178479662, "seconds": 0.08922368699995786, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 71, "iterations": 2935, "most_iterations": 100, "ber": 0.011436855670103092, "mean_iterations": 15.128865979381443}, {"db": 3.0, "method": "importance", "sigma": 0.1566051363190716, "seed": 2968811710, "frames": 512, "errors": 210, "undetected": 209, "level_errors": [210], "wer": 2.3877094495706214e-06, "wer_low": 1.2515166017234906e-06, "wer_high": 3.52751267434969e-06, "seconds": 0.04199303199993665, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 2935, "most_iterations": 100, "ber": null, "mean_iterations": 15.128865979381443}}');
INSERT INTO "trial_user_attributes" VALUES(13,5,'worker','["host", 9845, "d9bd1a8975614f5d97754a36614ef1d4"]');
INSERT INTO "trial_user_attributes" VALUES(14,5,'design','{"format": "qclattice-design", "version": 1, "z": 17, "shifts": [[5, 16, 7, 16, 10], [7, 9, 3, 11, 0], [9, 2, 6, 1, 4]], "lattice": {"groups": [[[0]]], "staircase": true}, "key": "95c3410bb569199c3876cb76"}');
INSERT INTO "trial_user_attributes" VALUES(15,5,'scores','{"constraint distance": {"value": 10, "text": "10 to 12", "lower": 10, "upper": 12, "witness": [4, 15, 25, 32, 51, 56, 59, 65, 71, 76, 79, 84], "multiplicity": null}, "distance": {"value": 10, "text": "10", "lower": 10, "upper": 10, "witness": [3, 15, 23, 25, 34, 36, 50, 62, 68, 76], "multiplicity": null}, "wer": {"value": 0.09389868951871101, "text": "9.39e-02 [5.83e-02, 1.41e-01] (20/213, importance)", "decoder": "flooding sum-product, 100 iterations", "db": 3.0, "method": "importance", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 213, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.09389868951871101, "wer_low": 0.05830272589290406, "wer_high": 0.14129142632771574, "seconds": 0.07058111899993946, "parts": [{"db": 3.0, "method": "plain", "sigma": 0.3132102726381432, "seed": 2968811710, "frames": 213, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.09389671361502347, "wer_low": 0.058301579000079554, "wer_high": 0.14128872331127132, "seconds": 0.04351390399995125, "parts": [], "likelier": 0, "message_length": 32, "bit_errors": 88, "iterations": 2942, "most_iterations": 100, "ber": 0.012910798122065728, "mean_iterations": 13.812206572769954}, {"db": 3.0, "method": "importance", "sigma": 0.1566051363190716, "seed": 2968811710, "frames": 512, "errors": 215, "undetected": 213, "level_errors": [215], "wer": 2.1661380473310526e-06, "wer_low": 1.2033757004041778e-06, "wer_high": 3.133236858350057e-06, "seconds": 0.02706721499998821, "parts": [], "likelier": null, "message_length": null, "bit_errors": null, "iterations": null, "most_iterations": null, "ber": null, "mean_iterations": null}], "likelier": 0, "message_length": null, "bit_errors": null, "iterations": 2942, "most_iterations": 100, "ber": null, "mean_iterations": 13.812206572769954}}');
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
INSERT INTO "trial_values" VALUES(1,1,0,12.0,'FINITE');
INSERT INTO "trial_values" VALUES(2,1,1,8.73380273097782294788e-02,'FINITE');
INSERT INTO "trial_values" VALUES(3,2,0,12.0,'FINITE');
INSERT INTO "trial_values" VALUES(4,2,1,1.16281114204395796818e-01,'FINITE');
INSERT INTO "trial_values" VALUES(5,3,0,12.0,'FINITE');
INSERT INTO "trial_values" VALUES(6,3,1,1.08697273344236511327e-01,'FINITE');
INSERT INTO "trial_values" VALUES(7,4,0,10.0,'FINITE');
INSERT INTO "trial_values" VALUES(8,4,1,1.03094938084322129689e-01,'FINITE');
INSERT INTO "trial_values" VALUES(9,5,0,10.0,'FINITE');
INSERT INTO "trial_values" VALUES(10,5,1,9.3898689518711012103e-02,'FINITE');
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
INSERT INTO "trials" VALUES(1,0,1,'COMPLETE','2026-12-24 11:40:11.113442','2026-12-24 11:40:11.708487');
INSERT INTO "trials" VALUES(2,1,1,'COMPLETE','2026-12-24 11:40:11.748818','2026-12-24 11:40:12.323025');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-24 11:40:12.371479','2026-12-24 11:40:12.980104');
INSERT INTO "trials" VALUES(4,3,1,'COMPLETE','2026-12-24 11:40:13.016419','2026-12-24 11:40:13.732836');
INSERT INTO "trials" VALUES(5,4,1,'COMPLETE','2026-12-24 11:40:13.772558','2026-12-24 11:40:14.362595');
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
