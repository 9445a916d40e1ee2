using System.IO.Compression;
using System.Text.RegularExpressions;

namespace DistributedMapf.Release.Tests;

[Trait("Needs", "Processes")]
public sealed class PackageTests(NewUser user) : IClassFixture<NewUser>
{
    [Fact]
    public void The_readmes_commands_work_from_a_clone_and_with_the_installed_tool()
    {
        Assert.StartsWith("dotnet run", user.Printed.Keys.First(), StringComparison.Ordinal);
        Assert.StartsWith(
            "valid: 40 agents",
            user.Printed.Single(pair => pair.Key.StartsWith("dmapf validate", StringComparison.Ordinal)).Value,
            StringComparison.Ordinal);
        Assert.All(["plan.json", "graph.json", "report.html"], file =>
            Assert.True(File.Exists(Path.Combine(user.Clone, "out", file)), file));
    }

    [Fact]
    public async Task The_installed_tool_runs_the_main_job_outside_the_clone() => Assert.Contains(
        "\"status\":\"optimal\"",
        await user.RunAsync(
            "dmapf run clone/examples/warehouse.map clone/examples/warehouse.scen --out job --json",
            user.Home.Folder),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("Cli.any")]
    [InlineData("Client")]
    [InlineData("Contracts")]
    [InlineData("Core")]
    [InlineData("Delivery")]
    [InlineData("Fleet")]
    [InlineData("Execution")]
    [InlineData("Planning")]
    [InlineData("Space")]
    public void A_package_has_its_readme_licence_and_symbols(string name)
    {
        var path = Assert.Single(Directory.GetFiles(user.Packages, $"DistributedMapf.{name}.*.nupkg"));
        using var package = ZipFile.OpenRead(path);
        using var symbols = ZipFile.OpenRead(Path.ChangeExtension(path, ".snupkg"));
        Assert.Empty(
            new List<string> { "README.md", "LICENSE" }.Except(package.Entries.Select(entry => entry.FullName)));
        Assert.Contains(symbols.Entries, entry => entry.Name.EndsWith(".pdb", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_sample_builds_from_the_packages_alone()
    {
        var folder = Directory.CreateDirectory(user.Home["sample"]).FullName;
        var sample = Path.Combine(user.Clone, "examples/ClientSample");
        var clientPackage = Directory.GetFiles(user.Packages, "DistributedMapf.Client.*.nupkg")[0];
        var version = Regex.Match(Path.GetFileName(clientPackage), @"\d.*(?=\.nupkg)").Value;
        File.Copy(Path.Combine(sample, "Program.cs"), Path.Combine(folder, "Program.cs"));
        await File.WriteAllTextAsync(Path.Combine(folder, "sample.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="DistributedMapf.Client" Version="{version}" /></ItemGroup>
            </Project>
            """);

        // Our packages are unpacked beside the sample, so that no stale copy stays in the machine's cache.
        await user.RunAsync(
            $"dotnet build -o built -p:RestorePackagesPath=\"$PWD/../cache\" "
            + $"-p:RestoreAdditionalProjectSources='{user.Packages}' "
            + $"-p:RestoreAdditionalProjectFallbackFolders=\"$(dotnet nuget locals global-packages --list | cut -d' ' "
            + $"-f2-)\"",
            folder);
        var exit = await Child.RunAsync(Path.Combine(folder, "built/sample"), ["127.0.0.1:1", "no.map", "no.scen"]);
        Assert.Equal("no.map: no such file", exit.Expect(1).Error.Trim());
    }
}
