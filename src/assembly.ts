export * from "@ritzfem/assembly";
export * from "@ritzfem/forms";
