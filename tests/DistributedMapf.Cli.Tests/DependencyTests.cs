using System.Reflection;
using System.Xml.Linq;

namespace DistributedMapf.Cli.Tests;

public sealed class DependencyTests
{
    [Theory]
    [InlineData("Core")]
    [InlineData("Planning", "Core", "Space")]
    [InlineData("Execution", "Core")]
    [InlineData("Space", "Core")]
    [InlineData("Viewer", "Contracts", "Core", "Execution")]
    [InlineData("Delivery", "Core", "Space")]
    [InlineData("Fleet", "Core", "Execution", "Planning", "Space")]
    [InlineData("Contracts", "Core")]
    [InlineData("Client", "Contracts", "Core")]
    public void A_library_depends_on_these_projects_alone(string project, params string[] allowed) =>
        Assert.Equal(allowed, Dependencies(project).Distinct().Order());

    [Theory]
    [InlineData("Core")]
    [InlineData("Space")]
    [InlineData("Planning")]
    [InlineData("Execution")]
    [InlineData("Delivery")]
    [InlineData("Fleet")]
    public void An_algorithm_knows_nothing_of_orleans_or_the_console(string project)
    {
        var used = Assembly.Load($"DistributedMapf.{project}")
            .GetReferencedAssemblies()
            .Select(assembly => assembly.Name);

        Assert.Contains("System.Runtime", used);
        Assert.All(used.Concat(Items(project, "PackageReference")), name =>
            Assert.DoesNotMatch("Orleans|Redis|AspNetCore|Console|CommandLine", name));
    }

    private static IEnumerable<string> Items(string project, string kind) =>
        XDocument.Load(Repository.PathOf($"src/DistributedMapf.{project}/DistributedMapf.{project}.csproj"))
            .Descendants(kind)
            .Select(item => item.Attribute("Include")?.Value ?? "");

    private static IEnumerable<string> Dependencies(string project) =>
        Items(project, "ProjectReference")
            .Select(path => path.Split('.')[^2])
            .SelectMany(direct => Dependencies(direct).Append(direct));
}
