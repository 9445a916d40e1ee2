using DistributedMapf.Execution;

namespace DistributedMapf.Cli;

/// <summary>Adds to a graph's answer why each group of two agents is fixed.</summary>
internal sealed class ExplanationAnswer
{
    private readonly int[] agents;

    /// <exception cref="InputException">The text does not name two of the plan's agents.</exception>
    public ExplanationAnswer(string names, Plan plan)
    {
        var known = plan.Names.ToList();
        agents = [.. names.Split(',').Select(name => known.IndexOf(name.Trim()))];
        if (agents is not [>= 0, >= 0] || agents[0] == agents[1])
        {
            throw new InputException(
                "--explain takes the names of two different agents of the plan, as in --explain 3,7");
        }
    }

    public Answer AddTo(Answer answer, ExecutionGraph graph, CancellationToken interrupt)
    {
        var groups = new GraphExplainer(graph).Explain(agents[0], agents[1], interrupt);
        var text = groups.Count == 0
            ? "these two agents have no fixed group"
            : string.Join('\n', groups.Select(group => group.Message));
        return (answer with { Text = () => $"{answer.Text()}\n{text}" })
            .With(json => json.WriteObjects("explanations", groups, group =>
            {
                json.WriteNumber("first", group.Group.First);
                json.WriteNumber("firstIndex", group.Group.FirstIndex);
                json.WriteNumber("second", group.Group.Second);
                json.WriteNumber("secondIndex", group.Group.SecondIndex);
                json.WriteNumber("length", group.Group.Length);
                json.WriteBoolean("opposite", group.Group.Opposite);
                json.WriteString("reason", group.Reason.Word());
                json.WriteString("message", group.Message);
                json.WriteObjects("deadlock", group.Deadlock, stuck =>
                {
                    json.WriteNumber("agent", stuck.Agent);
                    json.WriteNumber("index", stuck.Index);
                });
            }));
    }
}
