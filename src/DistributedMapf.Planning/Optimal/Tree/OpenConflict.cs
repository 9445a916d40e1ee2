using DistributedMapf.Planning.Optimal.Heuristics;
using DistributedMapf.Planning.Optimal.Splitting;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>A conflict of the node in view, with what is known of it while neither agent changes.</summary>
internal struct OpenConflict
{
    public Conflict Conflict;
    public Split? Split;
    public Dependency? Dependency;
}
