using System.Diagnostics;
using DistributedMapf.Planning.Anytime.Repair;

namespace DistributedMapf.Planning.Tidying;

/// <summary>
/// Takes needless moves out of a finished discrete plan. One agent after another gets the path with the least
/// <see cref="DrivingCost"/> that fits among the others and arrives at the same step, until none can do better or the
/// budget is spent. Excursions are cut first, as they take least work to find. No agent's cost changes.
/// </summary>
internal sealed class PlanTidier(Problem problem, Func<int, GoalDistance> distanceOf)
{
    // The steps of a path that take a unit of work: to sweep through, and to put into a timetable.
    private const int StepsSweptPerWork = 64;
    private const int StepsFiledPerWork = 8;

    /// <summary>Looking up a table may mean building it, which takes a unit of work for this many places.</summary>
    private const int PlacesPerWork = 4096;

    /// <summary>The labels that one search may make in the first round, for each step of the path.</summary>
    private const int FirstLabelsPerStep = 4;
    private const int LabelGrowth = 4;

    public int[][] Tidy(int[][] plan, TidyingBudget budget)
    {
        int[][] paths = [.. plan];
        var steps = paths.Sum(path => (long)path.Length);
        var cutter = new ExcursionCutter(problem.Map.PlaceCount, keepsCosts: true);
        while (cutter.Cut(paths))
        {
            if (!budget.TrySpend(steps / StepsSweptPerWork))
                break;
        }

        var agents = ImprovableAgents(paths, budget);
        if (agents.Count == 0)
            return paths;
        var timetable = new Timetable(problem);
        for (var agent = 0; agent < paths.Length; agent++)
        {
            if (!budget.TrySpend(paths[agent].Length / StepsFiledPerWork))
                return paths;
            timetable.Add(new(agent, paths[agent]));
        }

        Replan(timetable, agents, budget);
        return timetable.Paths;
    }

    /// <summary>The agents that may have a path with less driving, as far as the budget allows looking.</summary>
    private List<int> ImprovableAgents(int[][] paths, TidyingBudget budget)
    {
        var workPerAgent = 1 + (problem.Map.PlaceCount / PlacesPerWork);
        List<int> agents = [];
        for (var agent = 0; agent < paths.Length && budget.TrySpend(workPerAgent); agent++)
        {
            if (MayImprove(agent, paths[agent]))
                agents.Add(agent);
        }

        return agents;
    }

    /// <summary>
    /// Goes over the agents in rounds that allow ever larger searches, so that easy gains come first.
    /// </summary>
    private void Replan(Timetable timetable, List<int> agents, TidyingBudget budget)
    {
        var search = new FewestMovesSearch(problem, timetable, budget);
        var isSettled = false;
        long labelsPerStep = FirstLabelsPerStep;
        while (!isSettled && !budget.IsSpent)
        {
            isSettled = true;
            foreach (var agent in agents)
            {
                if (budget.IsSpent)
                    break;
                var path = timetable.Remove(agent);
                budget.TrySpend(path.Length / StepsFiledPerWork);
                var better = search.Improve(path, distanceOf(agent), labelsPerStep * path.Length);
                Debug.Assert(better is null || better.Length == path.Length, "No agent's cost changes.");
                timetable.Add(new(agent, better ?? path));
                isSettled &= better is null && search.IsComplete;
            }

            agents.RemoveAll(agent => !budget.IsSpent && !MayImprove(agent, timetable.Paths[agent]));
            labelsPerStep = Math.Min(LabelGrowth * labelsPerStep, int.MaxValue);
        }
    }

    /// <summary>Where edges have no lengths, a path with as many moves as the distance cannot be bettered.</summary>
    private bool MayImprove(int agent, int[] path)
    {
        if (path.Length == 1)
            return false;
        return DrivingCost.HasLengths(problem.Map)
            || DrivingCost.Of(path, problem.Map).Moves > distanceOf(agent).AtStart;
    }
}
