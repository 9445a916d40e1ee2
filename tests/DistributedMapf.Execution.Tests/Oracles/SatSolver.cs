namespace DistributedMapf.Execution.Tests;

/// <summary>
/// A plain solver for Boolean satisfiability, by conflict-driven clause learning: two watched literals, learning at the
/// first unique implication point, and deciding the variable that was last in a conflict. It is complete, and has no
/// budget. A literal is a variable's number, from 1, or the negative of that. Clauses may be added between solves.
/// </summary>
internal sealed class SatSolver
{
    private readonly List<Variable> variables = [new()];

    // The literals that are true, in the order in which they were set, and where each decision stands among them.
    private readonly List<int> trail = [];
    private readonly List<int> decisions = [];
    private int propagated;

    // Holds every unset variable, with the latest conflict's first. It may hold set ones, and some more than once.
    private readonly PriorityQueue<int, int> candidates = new();
    private int conflicts;
    private bool isUnsatisfiable;

    public int NewVariable()
    {
        variables.Add(new());
        Offer(variables.Count - 1);
        return variables.Count - 1;
    }

    /// <summary>After a successful <see cref="Solve"/>, and until a clause is added, its answer.</summary>
    public bool IsTrue(int literal) => Of(literal).Value == Math.Sign(literal);

    /// <summary>Requires that at least one of the literals is true.</summary>
    public void AddClause(params IEnumerable<int> literals)
    {
        // The caller may be reading the last answer, which backtracking takes away.
        var given = literals.Distinct().ToArray();
        Backtrack(0);
        if (given.Any(IsTrue))
            return;
        var clause = Array.FindAll(given, literal => !IsFalse(literal));
        if (clause.Length == 0)
            isUnsatisfiable = true;
        else if (clause.Length == 1)
            Set(clause[0], reason: null);
        else
            Watch(clause);
    }

    /// <summary>Whether some assignment satisfies all the clauses.</summary>
    public bool Solve()
    {
        while (!isUnsatisfiable)
        {
            var conflict = Propagate();
            if (conflict is null)
            {
                if (!Decide())
                    return true;
            }
            else if (decisions.Count == 0)
            {
                isUnsatisfiable = true;
            }
            else
            {
                Learn(conflict);
            }
        }

        return false;
    }

    private Variable Of(int literal) => variables[Math.Abs(literal)];

    private bool IsFalse(int literal) => IsTrue(-literal);

    private List<int[]> WatchersOf(int literal) => literal > 0 ? Of(literal).WatchingTrue : Of(literal).WatchingFalse;

    private void Watch(int[] clause)
    {
        WatchersOf(clause[0]).Add(clause);
        WatchersOf(clause[1]).Add(clause);
    }

    private void Set(int literal, int[]? reason)
    {
        var variable = Of(literal);
        variable.Value = Math.Sign(literal);
        variable.Level = decisions.Count;
        variable.Reason = reason;
        trail.Add(literal);
    }

    private void Offer(int number)
    {
        var variable = variables[number];
        if (variable.QueuedFor == variable.LastConflict)
            return;
        variable.QueuedFor = variable.LastConflict;
        candidates.Enqueue(number, -variable.LastConflict);
    }

    /// <summary>Sets a variable to the value that it last had. False if all are set.</summary>
    private bool Decide()
    {
        while (candidates.TryDequeue(out var number, out _))
        {
            var variable = variables[number];
            variable.QueuedFor = null;
            if (variable.Value != 0)
                continue;
            decisions.Add(trail.Count);
            Set(number * variable.LastValue, reason: null);
            return true;
        }

        return false;
    }

    /// <summary>
    /// Sets every literal that is the last hope of a clause. Returns a clause that is false, if one is.
    /// </summary>
    private int[]? Propagate()
    {
        for (; propagated < trail.Count; propagated++)
        {
            var falsified = -trail[propagated];
            var watchers = WatchersOf(falsified);
            for (var slot = watchers.Count - 1; slot >= 0; slot--)
            {
                // A clause watches its first two literals. The one that has become false goes second.
                var clause = watchers[slot];
                if (clause[0] == falsified)
                    Swap(clause, 0, 1);
                if (IsTrue(clause[0]))
                    continue;

                var other = 2;
                while (other < clause.Length && IsFalse(clause[other]))
                    other++;
                if (other < clause.Length)
                {
                    Swap(clause, 1, other);
                    WatchersOf(clause[1]).Add(clause);
                    watchers[slot] = watchers[^1];
                    watchers.RemoveAt(watchers.Count - 1);
                }
                else if (IsFalse(clause[0]))
                {
                    return clause;
                }
                else
                {
                    Set(clause[0], clause);
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Resolves a false clause with the reasons of its literals until only one of the latest level is left, goes back
    /// to where the result forces that one, and sets it.
    /// </summary>
    private void Learn(int[] conflict)
    {
        conflicts++;
        List<int> earlier = [];
        var unresolved = 0;
        var position = trail.Count;
        for (var clause = conflict; ; clause = Of(trail[position]).Reason!)
        {
            foreach (var literal in clause)
            {
                var variable = Of(literal);
                if (variable.LastConflict == conflicts || variable.Level == 0)
                    continue;
                variable.LastConflict = conflicts;
                if (variable.Level == decisions.Count)
                    unresolved++;
                else
                    earlier.Add(literal);
            }

            position = trail.FindLastIndex(position - 1, literal => Of(literal).LastConflict == conflicts);
            unresolved--;
            if (unresolved == 0)
                break;
        }

        int[] learnt = [-trail[position], .. earlier.OrderByDescending(literal => Of(literal).Level)];
        Backtrack(learnt.Length == 1 ? 0 : Of(learnt[1]).Level);
        if (learnt.Length > 1)
            Watch(learnt);
        Set(learnt[0], learnt);
    }

    private void Backtrack(int level)
    {
        if (decisions.Count <= level)
            return;
        var kept = decisions[level];
        foreach (var literal in trail[kept..])
        {
            var variable = Of(literal);
            variable.LastValue = variable.Value;
            variable.Value = 0;
            Offer(Math.Abs(literal));
        }

        trail.RemoveRange(kept, trail.Count - kept);
        decisions.RemoveRange(level, decisions.Count - level);
        propagated = kept;
    }

    private static void Swap(int[] clause, int one, int other) =>
        (clause[one], clause[other]) = (clause[other], clause[one]);

    private sealed class Variable
    {
        /// <summary>1 if true, -1 if false, and 0 while unset.</summary>
        public int Value { get; set; }

        public int LastValue { get; set; } = -1;

        /// <summary>How many decisions had been made when it was set.</summary>
        public int Level { get; set; }

        /// <summary>The clause that forced its value.</summary>
        public int[]? Reason { get; set; }

        public int LastConflict { get; set; }

        /// <summary>The conflict under whose number it is among the candidates, if it is known to be.</summary>
        public int? QueuedFor { get; set; }

        public List<int[]> WatchingTrue { get; } = [];

        public List<int[]> WatchingFalse { get; } = [];
    }
}
