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
INSERT INTO "study_system_attributes" VALUES(2,1,'artifacts:c1c6bcda-5e19-4942-96c8-b68e73920ef0','"{\"artifact_id\": \"c1c6bcda-5e19-4942-96c8-b68e73920ef0\", \"filename\": \"trial-3.png\", \"mimetype\": \"image/png\", \"encoding\": null}"');
INSERT INTO "study_system_attributes" VALUES(3,1,'dashboard:4:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(4,1,'dashboard:4:note_str:0','"## Finalist, confirmed on fresh noise\n\n    constraint distance  8\n    ebn0                 3.559 dB [3.38, 3.70] (interpolated)\n\n![base matrix](/artifacts/1/c1c6bcda-5e19-4942-96c8-b68e73920ef0)\n\n    # z = 10 (qclattice base matrix)\n     7 -1 4 7 5  7 7 -1\n    -1  1 4 2 9  4 3 -1\n     3  4 6 7 9 -1 4  4\n    -1 -1 5 5 1  1 7  1\n\n\n---\n"');
INSERT INTO "study_system_attributes" VALUES(5,1,'dashboard:note_ver','1');
INSERT INTO "study_system_attributes" VALUES(6,1,'dashboard:note_str:0','"## Finalists\n\n    design          n   k   searched   ebn0\n    trial 3 (best)  80  40  4x8, z=10  3.559 dB [3.38, 3.70] (interpolated)\n\n    design          scores\n    trial 3 (best)  confirmed\n\n[The verdict, the curves and the downloads](/overview)\n\n---\n"');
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
INSERT INTO "study_user_attributes" VALUES(2,1,'plan','{"name": "protograph", "settings": {"description": "", "code": {"base": null, "shape": null, "z": null, "lifting": null, "remove": [], "search": null, "table_z": null, "cells": null, "labels": null, "variable": null, "transpose": null, "punctured": null, "punctured_bits": null, "shortened_bits": null, "keep": [], "dual_diagonal": false, "prelift": 1}, "protograph": {"z": [8, 10], "n": [72, 80], "rate": [0.45, 0.55], "column_weight": [2, 4], "max_edges": null, "max_cell": 1, "max_degree_two": 0.9, "dual_diagonal": false, "screen": true, "hidden": [0, 0]}, "lattice": null, "constraints": {"girth": 6, "distance": 7, "distance_qc": null, "squared_distance": null, "stopping_distance": null, "coding_gain": null, "ace": null, "cycles": null, "trapping_sets": null, "light_words": null, "stopping_sets": null, "threshold": null, "floor": null, "floor_wer": null, "proof_seconds": 60.0}, "score": {"objectives": ["ebn0"], "vnr_db": null, "ebn0_db": null, "target_wer": 0.01, "errors": 20, "frames": 5000, "iterations": 100, "schedule": "flooding", "algorithm": "sum-product", "normalisation": 0.75, "offset": null, "bits": null, "step": null, "posterior_bits": null, "rescue": false, "distance_seconds": 20.0, "cycle_length": null, "spectrum_weight": 12, "trapping_size": 8, "trapping_odd": 2}, "run": {"trials": 4, "seconds": null, "budget": null, "feasible": null, "seed": 0, "sampler": "local", "compare": null, "finalists": 1, "confirm_errors": 30, "confirm_frames": 2000000}}, "base": null, "start": null, "protograph": null}');
INSERT INTO "study_user_attributes" VALUES(3,1,'confirmed 5c521d36d52db21e','{"ebn0": {"value": 3.5588850261518616, "text": "3.559 dB [3.38, 3.70] (interpolated)", "low": 3.384547666120769, "high": 3.703552464394593, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.5284656186204146, "method": "plain", "sigma": 0.7474406595550028, "seed": 3964924996, "frames": 388, "errors": 30, "undetected": 0, "level_errors": [30], "wer": 0.07731958762886598, "wer_low": 0.052772996455387064, "wer_high": 0.10853991179655421, "seconds": 0.03171335699994415, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 143, "iterations": 4458, "most_iterations": 100, "ber": 0.009213917525773196, "mean_iterations": 11.489690721649485}, {"db": 3.251607447760258, "method": "plain", "sigma": 0.6877326257998696, "seed": 3964924996, "frames": 1486, "errors": 30, "undetected": 0, "level_errors": [30], "wer": 0.020188425302826378, "wer_low": 0.013661482648705835, "wer_high": 0.02869560632799346, "seconds": 0.022998516000029667, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 150, "iterations": 7533, "most_iterations": 100, "ber": 0.0025235531628532972, "mean_iterations": 5.069313593539704}, {"db": 3.713426216182758, "method": "plain", "sigma": 0.6521217557995308, "seed": 3964924996, "frames": 4384, "errors": 30, "undetected": 1, "level_errors": [30], "wer": 0.006843065693430657, "wer_low": 0.004621611322293942, "wer_high": 0.009754601389396838, "seconds": 0.016179690000058145, "parts": [], "likelier": 1, "message_length": 40, "bit_errors": 128, "iterations": 13163, "most_iterations": 100, "ber": 0.00072992700729927, "mean_iterations": 3.002509124087591}], "level_1_points": []}}');
CREATE TABLE trial_heartbeats (
	trial_heartbeat_id INTEGER NOT NULL, 
	trial_id INTEGER NOT NULL, 
	heartbeat DATETIME NOT NULL, 
	PRIMARY KEY (trial_heartbeat_id), 
	UNIQUE (trial_id), 
	FOREIGN KEY(trial_id) REFERENCES trials (trial_id)
);
INSERT INTO "trial_heartbeats" VALUES(1,1,'2026-12-24 11:40:17');
INSERT INTO "trial_heartbeats" VALUES(2,2,'2026-12-24 11:40:17');
INSERT INTO "trial_heartbeats" VALUES(3,3,'2026-12-24 11:40:18');
INSERT INTO "trial_heartbeats" VALUES(4,4,'2026-12-24 11:40:19');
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
INSERT INTO "trial_params" VALUES(1,1,'z',9.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 10}}');
INSERT INTO "trial_params" VALUES(2,1,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 6}}');
INSERT INTO "trial_params" VALUES(3,1,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 40}}');
INSERT INTO "trial_params" VALUES(4,1,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 6}}');
INSERT INTO "trial_params" VALUES(5,2,'z',10.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 10}}');
INSERT INTO "trial_params" VALUES(6,2,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 6}}');
INSERT INTO "trial_params" VALUES(7,2,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 40}}');
INSERT INTO "trial_params" VALUES(8,2,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 6}}');
INSERT INTO "trial_params" VALUES(9,3,'z',8.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 10}}');
INSERT INTO "trial_params" VALUES(10,3,'rows',5.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 6}}');
INSERT INTO "trial_params" VALUES(11,3,'circulants',31.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 40}}');
INSERT INTO "trial_params" VALUES(12,3,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 6}}');
INSERT INTO "trial_params" VALUES(13,4,'z',10.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 8, "high": 10}}');
INSERT INTO "trial_params" VALUES(14,4,'rows',4.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 6}}');
INSERT INTO "trial_params" VALUES(15,4,'circulants',25.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 1, "high": 40}}');
INSERT INTO "trial_params" VALUES(16,4,'grouped_rows',0.0,'{"name": "IntDistribution", "attributes": {"log": false, "step": 1, "low": 0, "high": 6}}');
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
INSERT INTO "trial_user_attributes" VALUES(1,1,'worker','["host", 9845, "9dac55a2a6b84c4abf74bb6bf9803e8f"]');
INSERT INTO "trial_user_attributes" VALUES(2,1,'design','{"format": "qclattice-design", "version": 1, "z": 9, "shifts": [[-1, -1, 8, 8, 5, 1, 5, 1], [-1, 7, 2, -1, 0, 8, 1, 2], [4, 0, 6, -1, 8, 5, 6, 3], [8, -1, 0, 2, 4, -1, 3, 5]], "key": "ea1ec0bc5701e66361040691"}');
INSERT INTO "trial_user_attributes" VALUES(3,1,'stage','"distance"');
INSERT INTO "trial_user_attributes" VALUES(4,1,'reason','"distance needs weight 7, but there is a codeword of weight 6"');
INSERT INTO "trial_user_attributes" VALUES(5,1,'shortfall','-8.4');
INSERT INTO "trial_user_attributes" VALUES(6,1,'weak_columns','[1, 3, 4, 6]');
INSERT INTO "trial_user_attributes" VALUES(7,2,'worker','["host", 9845, "9dac55a2a6b84c4abf74bb6bf9803e8f"]');
INSERT INTO "trial_user_attributes" VALUES(8,2,'design','{"format": "qclattice-design", "version": 1, "z": 10, "shifts": [[-1, 8, -1, 0, 5, 3, 9, 3], [-1, -1, 9, 8, 6, 3, 4, 2], [4, 1, 8, 9, 3, 3, -1, 8], [4, -1, 6, 2, 2, 8, -1, 4]], "key": "5e6e454a4854d3ba58099c2e"}');
INSERT INTO "trial_user_attributes" VALUES(9,2,'stage','"distance"');
INSERT INTO "trial_user_attributes" VALUES(10,2,'reason','"distance needs weight 7, but there is a codeword of weight 6"');
INSERT INTO "trial_user_attributes" VALUES(11,2,'shortfall','-8.428571428571429');
INSERT INTO "trial_user_attributes" VALUES(12,2,'weak_columns','[0, 5, 6]');
INSERT INTO "trial_user_attributes" VALUES(13,3,'worker','["host", 9845, "9dac55a2a6b84c4abf74bb6bf9803e8f"]');
INSERT INTO "trial_user_attributes" VALUES(14,3,'design','{"format": "qclattice-design", "version": 1, "z": 8, "shifts": [[1, 5, -1, 2, 7, 0, 6, -1, 1, -1], [-1, 1, 6, -1, 0, -1, 0, 0, 4, -1], [6, 1, 5, -1, 2, 1, -1, 5, -1, -1], [-1, 2, 0, -1, -1, 7, -1, 7, 2, 3], [-1, -1, 2, 3, -1, 0, -1, 5, 6, 2]], "key": "9b2b3bb300abd8e79b23e30c"}');
INSERT INTO "trial_user_attributes" VALUES(15,3,'scores','{"constraint distance": {"value": 7, "text": "7", "lower": 7, "upper": 7, "witness": [2, 15, 25, 32, 38, 48, 72], "multiplicity": null}, "ebn0": {"value": 3.5070606042221995, "text": "3.507 dB [3.33, 3.67] (interpolated)", "low": 3.3288647119106343, "high": 3.665656958151684, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 2.501557929743732, "method": "plain", "sigma": 0.749759717901547, "seed": 2968811710, "frames": 268, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.07462686567164178, "wer_low": 0.046177682767592064, "wer_high": 0.1129037183401191, "seconds": 0.015195233999975244, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 97, "iterations": 3083, "most_iterations": 100, "ber": 0.009048507462686567, "mean_iterations": 11.503731343283581}, {"db": 3.2114311210898947, "method": "plain", "sigma": 0.6909210811711969, "seed": 2968811710, "frames": 720, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.027777777777777776, "wer_low": 0.017048159836747234, "wer_high": 0.04257564322883284, "seconds": 0.018072358999916105, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 85, "iterations": 4223, "most_iterations": 100, "ber": 0.002951388888888889, "mean_iterations": 5.865277777777778}, {"db": 3.613828364210003, "method": "plain", "sigma": 0.6596424283491527, "seed": 2968811710, "frames": 4948, "errors": 20, "undetected": 1, "level_errors": [20], "wer": 0.004042037186742118, "wer_low": 0.0024706763159551897, "wer_high": 0.006235728510941785, "seconds": 0.010666550999985702, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 124, "iterations": 14341, "most_iterations": 100, "ber": 0.0006265157639450283, "mean_iterations": 2.8983427647534357}, {"db": 4.016225607330111, "method": "plain", "sigma": 0.6297797898144472, "seed": 2968811710, "frames": 5000, "errors": 6, "undetected": 0, "level_errors": [6], "wer": 0.0012, "wer_low": 0.0004405021345266784, "wer_high": 0.0026100513108503033, "seconds": 0.004528271000026507, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 29, "iterations": 11044, "most_iterations": 100, "ber": 0.000145, "mean_iterations": 2.2088}], "level_1_points": []}}');
INSERT INTO "trial_user_attributes" VALUES(16,4,'worker','["host", 9845, "9dac55a2a6b84c4abf74bb6bf9803e8f"]');
INSERT INTO "trial_user_attributes" VALUES(17,4,'design','{"format": "qclattice-design", "version": 1, "z": 10, "shifts": [[7, -1, 4, 7, 5, 7, 7, -1], [-1, 1, 4, 2, 9, 4, 3, -1], [3, 4, 6, 7, 9, -1, 4, 4], [-1, -1, 5, 5, 1, 1, 7, 1]], "key": "bf4710b0caa8c0055784d7e6"}');
INSERT INTO "trial_user_attributes" VALUES(18,4,'scores','{"constraint distance": {"value": 8, "text": "8", "lower": 8, "upper": 8, "witness": [11, 18, 31, 51, 53, 63, 71, 73], "multiplicity": null}, "ebn0": {"value": 3.474523127340244, "text": "3.475 dB [3.29, 3.65] (interpolated)", "low": 3.2863498746948125, "high": 3.6507248737210047, "method": "interpolated", "target_wer": 0.01, "decoder": "flooding sum-product, 100 iterations", "points": [{"db": 3.2114311210898947, "method": "plain", "sigma": 0.6909210811711969, "seed": 2968811710, "frames": 932, "errors": 20, "undetected": 0, "level_errors": [20], "wer": 0.02145922746781116, "wer_low": 0.013155942901081215, "wer_high": 0.03294821384980866, "seconds": 0.010775945999967007, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 82, "iterations": 5101, "most_iterations": 100, "ber": 0.0021995708154506437, "mean_iterations": 5.473175965665236}, {"db": 4.016225607330111, "method": "plain", "sigma": 0.6297797898144472, "seed": 2968811710, "frames": 5000, "errors": 8, "undetected": 0, "level_errors": [8], "wer": 0.0016, "wer_low": 0.0006910115526176306, "wer_high": 0.0031501907630595285, "seconds": 0.004431739999972706, "parts": [], "likelier": 0, "message_length": 40, "bit_errors": 37, "iterations": 11131, "most_iterations": 100, "ber": 0.000185, "mean_iterations": 2.2262}], "level_1_points": []}}');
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
INSERT INTO "trial_values" VALUES(1,3,0,3.50706060422219945138e+00,'FINITE');
INSERT INTO "trial_values" VALUES(2,4,0,3.47452312734024415519e+00,'FINITE');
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
INSERT INTO "trials" VALUES(1,0,1,'PRUNED','2026-12-24 11:40:17.460145','2026-12-24 11:40:17.910662');
INSERT INTO "trials" VALUES(2,1,1,'PRUNED','2026-12-24 11:40:17.952518','2026-12-24 11:40:18.468522');
INSERT INTO "trials" VALUES(3,2,1,'COMPLETE','2026-12-24 11:40:18.503238','2026-12-24 11:40:18.954557');
INSERT INTO "trials" VALUES(4,3,1,'COMPLETE','2026-12-24 11:40:18.988173','2026-12-24 11:40:19.421694');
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
