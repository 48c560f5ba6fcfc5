CREATE VIEW estimates AS
SELECT r.campaign_id, i.spec AS instance, i.generator, t.algorithm, t.ordering, t.goal,
       t.estimator, r.repetition, r.status, e.estimated_visits, a.visits AS actual_visits,
       CASE WHEN e.estimated_visits = a.visits THEN 0.0
            ELSE abs(e.estimated_visits - a.visits) / a.visits END AS relative_error,
       e.low, e.high, e.at_least, a.visits BETWEEN e.low AND e.high AS covered,
       e.exact, e.upper_bound, e.fixed_tree, e.log10_visits,
       CASE t.seed_at WHEN 0 THEN t.estimator
            ELSE substr(t.estimator, 1, t.seed_at - 1) || substr(t.estimator,
                t.seed_at + instr(substr(t.estimator, t.seed_at + 1) || ',', ','))
            END AS estimator_setting,
       e.estimated_checks, a.checks AS actual_checks,
       e.estimated_solutions, a.solutions AS actual_solutions,
       e.estimated_seconds, ar.cpu_seconds AS actual_seconds,
       e.sampled_visits, e.levels, a.levels AS actual_levels,
       r.cpu_seconds, r.setup_seconds, r.wall_seconds, r.peak_memory_mb, r.message,
       r.plugins, r.machine, r.finished_at, i.content_hash, r.instance_id, r.id AS run_id
FROM run r
JOIN estimate e ON e.run_id = r.id
JOIN instance i ON i.id = r.instance_id
JOIN (SELECT *, instr(replace(estimator, ':', ','), ',seed=') AS seed_at FROM setting) t
    ON t.id = r.setting_id
LEFT JOIN search a ON a.run_id = (
    SELECT min(whole.id)
    FROM setting alike
    CROSS JOIN run whole ON whole.campaign_id = r.campaign_id
        AND whole.instance_id = r.instance_id AND whole.setting_id = alike.id
    CROSS JOIN search ON search.run_id = whole.id AND search.whole_tree
    WHERE alike.algorithm = t.algorithm AND alike.ordering = t.ordering
        AND alike.goal IN ('all', 'first') AND alike.estimator = ''
        AND whole.status IN ('sat', 'unsat'))
LEFT JOIN run ar ON ar.id = a.run_id;

CREATE VIEW disagreements AS
SELECT campaign_id, instance_id, instance,
       trim(group_concat(DISTINCT ' ' || algorithm || ' ' || ordering || ' finds ' ||
           CASE WHEN status = 'unsat' THEN 'no solution'
                WHEN goal = 'all' AND status = 'sat' AND solutions NOT NULL
                    THEN solutions || ' in all'
                ELSE 'a solution' END)) AS answers
FROM results WHERE status IN ('sat', 'unsat') OR verified
GROUP BY campaign_id, instance_id
HAVING count(DISTINCT status = 'unsat') > 1
    OR count(DISTINCT CASE WHEN goal = 'all' AND status = 'sat' THEN solutions END) > 1;
