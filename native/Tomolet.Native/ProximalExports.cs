using System.Runtime.InteropServices;
using static Tomolet.Native.Arguments;

namespace Tomolet.Native;

/// <summary>Differences and proximal maps.</summary>
internal static unsafe class ProximalExports
{
    [UnmanagedCallersOnly(EntryPoint = "tomolet_gradient")]
    public static Status Gradient(int width, int height, nuint length, nuint stride, float* image, float* across, float* down)
    {
        try
        {
            FiniteDifferences.Gradient(
                Rows(image, length, stride, height, width, "The image"),
                Rows(across, length, stride, height, width, "The component across"),
                Rows(down, length, stride, height, width, "The component down"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_divergence")]
    public static Status Divergence(
        int width, int height, nuint length, nuint stride, float* across, float* down, float* image)
    {
        try
        {
            FiniteDifferences.Divergence(
                Rows(across, length, stride, height, width, "The component across"),
                Rows(down, length, stride, height, width, "The component down"),
                Rows(image, length, stride, height, width, "The image"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_soft_threshold")]
    public static Status SoftThreshold(nuint length, float* source, float threshold, float* destination)
    {
        try
        {
            ProximalMaps.SoftThreshold(
                Array(source, length, "The source"), threshold, Array(destination, length, "The destination"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_project_onto_ball")]
    public static Status Ball(nuint length, float* x, float* y, float radius, float* xDestination, float* yDestination)
    {
        try
        {
            ProximalMaps.ProjectOntoBall(
                Array(x, length, "The source x"), Array(y, length, "The source y"), radius,
                Array(xDestination, length, "The destination x"), Array(yDestination, length, "The destination y"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_project_onto_box")]
    public static Status Box(nuint length, float* source, float lower, float upper, float* destination)
    {
        try
        {
            ProximalMaps.ProjectOntoBox(
                Array(source, length, "The source"), lower, upper, Array(destination, length, "The destination"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_least_squares_dual")]
    public static Status LeastSquaresDual(nuint length, float* source, float* data, float step, float* destination)
    {
        try
        {
            ProximalMaps.LeastSquaresDual(
                Array(source, length, "The source"), Array(data, length, "The data"), step,
                Array(destination, length, "The destination"));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }
}
